// `effc/enclosure/v1`: version 1 of the interface between enclosures and the code that effc compiles for them.
import { library } from "./library";

export const {
  open,
  WATCHED,
  watched,
  writable,
  refuseShared,
  overridable,
  readPrivate,
  privateTarget,
  across,
  startAudit,
} = library;
