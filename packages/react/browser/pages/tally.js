// A service with state of its own, which an edit of a component must not reset.
import { service } from "effc/std";

export const Tally = service("Tally", () => {
  let count = 0;
  return { add: () => ++count };
});
