export type { Analysis, Binding, FunctionInfo } from "./analyse/model";
export { functionOf, lookUp } from "./analyse/resolve";
export { analyseScopes } from "./analyse/scopes";
export { boundIn, decoratorsIn, eachChild, isFunction, isTypeOnly, realParams, staticKey, unwrap } from "./ast/walk";
export { BACKENDS, type Backend, type CompileOptions, type Position } from "./options";
export { compile, PASSES } from "./pipeline";
export { CompileError, type CompileResult, type FunctionNote, type PerformNote, type Report } from "./report";
