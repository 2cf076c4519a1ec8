export { handleAsync } from "./async/handle";
export { effect } from "./effect";
export { EffectError } from "./errors";
export { bindHandlers, mask, perform, withoutHandlers } from "./forms";
export { handle, handleShallow } from "./handles";
export type { Capability, Clauses, Effect, Op, Resume } from "./types";
