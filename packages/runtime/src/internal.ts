// What effc's other parts use of the runtime, beyond its public forms. The package does not export this entry.
export { abortOf, isAbort } from "./abort";
export { takeLink } from "./async/links";
export { carried, subscribe, unsubscribe, type Waiter } from "./async/promises";
export type { Progress } from "./async/task";
export { awaitedToEnd, cancellation, Fibers, handlers, linked, rejoin, shared, type Stores, stores } from "./fibers";
export { strayed, thrownUnder, under, withStores } from "./fibers";
export { handleLingering } from "./library";
export { type Continuation, delimit, discard, getter, install, prepare, provide, resumeWith, setter } from "./library";
export { SUSPENDS, unwind, variable, Watch } from "./library";
export { afterwards, paused } from "./machine/frames";
export { runHandled } from "./machine/layers";
export { SEAL } from "./model";
export type { EffectInfo, Running, Scope } from "./model";
export { maskScope } from "./scope";
export { EFFECT, R, REGISTERS, ROUTE, twin, twinOf } from "./state";
export { Provided } from "./library";
