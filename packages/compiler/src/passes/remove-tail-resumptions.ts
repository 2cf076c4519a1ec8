// Takes the twins of control clauses. Marks those that resume once, as their last act. The runtime runs such a clause
// where the `perform` is, whatever the body, with a continuation that only gives its argument back: nothing is captured.
//
//   control: (resume, x) => { log.push(x); return resume(x + 1); }   runs as   (x) => { log.push(x); return x + 1; }
import { RESUMES_LAST } from "../helpers";
import type { Pass } from "../ir/model";

export const removeTailResumptions: Pass = (module) => {
  for (const { clause } of module.forms) if (clause?.resumption.use === "tail") clause.use.value = RESUMES_LAST;
  return module;
};
