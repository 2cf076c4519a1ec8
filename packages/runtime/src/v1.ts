// Version 1 of the interface between compiled code and the runtime. Compiled files are stored and published, so
// nothing here changes its meaning: a different interface gets a different entry.
import { installBuiltins } from "./builtins";
import { handle, handleShallow, mask, perform } from "./forms";
import { handleShallowTwin, handleTwin, maskTwin, performTwin } from "./machine/forms";
import { callee } from "./machine/frames";
import { twin } from "./state";

/** `callee`, which a bundle keeps only together with the twins of the built-ins. */
export const call = /* @__PURE__ */ (() => {
  installBuiltins();
  // The forms themselves, for uses that the compiler cannot see.
  twin(perform, performTwin);
  twin(handle, handleTwin);
  twin(handleShallow, handleShallowTwin);
  twin(mask, maskTwin);
  return callee;
})();

export { caught, replacing } from "./abort";
export { mayPark, task } from "./async/task";
export { adopt } from "./builtins";
export { find, findIn, pin, runDirect } from "./forms";
export { resumeMethod } from "./machine/continuation";
export { handleShallowTwin, handleTwin, maskTwin, performTwin, send } from "./machine/forms";
export { afterwards, back, deeper, entered, got, marked, paused, reentered } from "./machine/frames";
export { returned, save, stops, stopsBack, tail, tailBack, withCells } from "./machine/frames";
export { stepped } from "./machine/generator";
export { enter } from "./machine/run";
export { twin, twinOf } from "./state";
export { binding, invoke, methods, named, only, onlyMethod, privately, twins } from "./support/functions";
export { onUndecorated, undecorated } from "./support/functions";
export { called, charCodeAt, defaultExport, strings, superOf, superVia, toKey } from "./support/functions";
export { close, closedBy, iterate, keysIn, remaining, step, stepKey } from "./support/iteration";
export { disposerOf, suppressing } from "./support/resources";
export { destructurable, ready, UNSET, without, writable } from "./support/variables";

// For the optimiser's code.
export { depthNow, enterBody, failBody, goOnLater, handingOver, leaveBody, proceed } from "./support/passing";
export { atDepth, continuation, isOutside, movedHere, numberOrLeave, specialisedControl } from "./support/passing";
export { spent, traced, visitBody } from "./support/passing";
export { beginAbort, clausesOf, handleInPlace, handleInPlaceTwin, isInside, outside } from "./support/specialised";
export { pendingAbort, pinOutside, provide, runnerOf, specialised, specialisedInPlace } from "./support/specialised";
export { stepBack, stepOutside, unwind } from "./support/specialised";
