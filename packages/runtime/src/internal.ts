// What effc's other parts use of the runtime, beyond its public forms. The package does not export this entry.
export { abortOf, isAbort } from "./unwinding";
export { takeLink } from "./async/links";
export { carried, isNativePromise, subscribe, unsubscribe, type Waiter } from "./async/promises";
export type { Progress } from "./async/progress";
export { awaitedToEnd, cancellation, Fibers, handlers, linked, rejoin, type Stores, stores } from "./fibers";
export { shared } from "./state";
export { strayed, thrownUnder, under, withStores } from "./fibers";
export { handleLingering } from "./library";
export { type Continuation, delimit, discard, getter, install, prepare, provide, resumeWith, setter } from "./library";
export { SUSPENDS, unwind, variable, Watch } from "./library";
export { afterwards, paused } from "./machine/frames";
export { runHandled } from "./machine/layers";
export { SEAL } from "./model";
export type { EffectInfo, Running, Scope } from "./model";
export { maskScope } from "./scope";
export { twin, twinOf } from "./stamps";
export { EFFECT, R, REGISTERS, ROUTE } from "./state";
export { Provided } from "./library";
