import { installStorageTwins } from "./async/storage";
import { handle, handleShallow, mask, perform, withoutHandlers } from "./forms";
import { handleShallowTwin, handleTwin, maskTwin, performTwin, withoutHandlersTwin } from "./machine/forms";
import { callee } from "./machine/frames";
import { twin } from "./state";
import { installBuiltins } from "./builtins";

function installTwins(): void {
  installBuiltins();
  twin(perform, performTwin);
  twin(handle, handleTwin);
  twin(handleShallow, handleShallowTwin);
  twin(mask, maskTwin);
  twin(withoutHandlers, withoutHandlersTwin);
  installStorageTwins();
}

/** `callee`, which a bundle keeps only together with the twins of the built-ins and of the forms. */
export const call = /* @__PURE__ */ (() => (installTwins(), callee))();
