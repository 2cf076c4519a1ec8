// Version 1 of the interface between compiled code and the runtime, for output that users have stored. Nothing here
// changes its meaning. What only that output needs is in this folder, so a bundle without any drops it.
export { caught, replacing } from "../abort";
export { mayPark } from "../async/task";
export { call } from "../call";
export { handleShallowTwin, handleTwin, maskTwin, performTwin } from "../machine/forms";
export { afterwards, back, deeper, entered, got, marked, paused, reentered } from "../machine/frames";
export { returned, stops, stopsBack, tail, tailBack, withCells } from "../machine/frames";
export { stepped } from "../machine/generator";
export { resumeMethod } from "../machine/resume";
export { enter } from "../machine/run";
export { twin, twinOf } from "../stamps";
export { binding, invoke, methods, named, only, onlyMethod, privately, twins } from "../support/functions";
export { onUndecorated, undecorated } from "../support/functions";
export { called, defaultExport, strings, superOf, superVia, toKey } from "../support/functions";
export { close, closedBy, iterate, keysIn, remaining, step, stepKey } from "../support/iteration";
export { disposerOf, suppressing } from "../support/resources";
export { destructurable, ready, UNSET, without, writable } from "../support/variables";

export { depthNow, enterBody, failBody, goOnLater, handingOver, leaveBody, proceed } from "./passing";
export { atDepth, continuation, isOutside, movedHere, numberOrLeave, specialisedControl } from "./passing";
export { spent, traced, visitBody } from "./passing";
export { charCodeAt, find, findIn, pin, save, send } from "./sites";
export { beginAbort, clausesOf, handleInPlace, handleInPlaceTwin, isInside, outside } from "./specialised";
export { pendingAbort, pinOutside, provide, runDirect, runnerOf, specialised, specialisedInPlace } from "./specialised";
export { task } from "./task";
export { stepBack, stepOutside, unwind } from "./specialised";
