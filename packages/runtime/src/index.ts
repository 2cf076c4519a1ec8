export { handleAsync } from "./async/handle";
export { effect } from "./effect";
export { EffectError } from "./errors";
export { bindHandlers, handle, handleShallow, mask, perform, withoutHandlers } from "./forms";
export type { Capability, Clauses, Effect, Op, Resume } from "./types";
