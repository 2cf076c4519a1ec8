// `handle` and `handleShallow` as users import them. They are the same functions as those that a linked file calls, but a
// bundle that keeps these names has the help for uncompiled code too.
import * as forms from "./forms";
import type { Handle, HandleShallow } from "./types";
import { noticingUncompiled } from "./uncompiled";

/** Runs `body` under a deep handler for one effect or a list of them. `body` gets one capability for each. */
export const handle = /* @__PURE__ */ noticingUncompiled(forms.handle) as Handle;

/** As `handle`, but a control clause's continuation runs without this handler and its `return` clause. */
export const handleShallow = /* @__PURE__ */ noticingUncompiled(forms.handleShallow) as HandleShallow;
