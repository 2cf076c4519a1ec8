// What a twin finds its callees with. Both are `callee`, and differ in what a bundle keeps with them.
import { adoptStorage } from "./async/storage";
import { describeBarrier } from "./barrier";
import { adoptBuild, adoptCall, adoptFrom, adoptReduce, adoptReplace, adoptSearch, adoptSort } from "./builtins";
import { handle, handleShallow, mask, perform, withoutHandlers } from "./forms";
import { handleShallowTwin, handleTwin, maskTwin, performTwin, withoutHandlersTwin } from "./machine/forms";
import { callee } from "./machine/frames";
import { twin } from "./stamps";
import { R } from "./state";

/** With the twins of the forms. It is for code that asks for those of each built-in where it names that. */
export const callNamed = /* @__PURE__ */ (() => {
  twin(perform, performTwin);
  twin(handle, handleTwin);
  twin(handleShallow, handleShallowTwin);
  twin(mask, maskTwin);
  twin(withoutHandlers, withoutHandlersTwin);
  return callee;
})();

/** Also with the twins of every built-in, and the search for the frame that is a barrier. */
export const call = /* @__PURE__ */ (() => {
  R.blame ??= describeBarrier;
  const families = [adoptBuild, adoptCall, adoptFrom, adoptReduce, adoptReplace, adoptSearch, adoptSort, adoptStorage];
  // This is a use of each that no bundler can take for dead code.
  for (const adopt of families) adopt(undefined);
  return callNamed;
})();
