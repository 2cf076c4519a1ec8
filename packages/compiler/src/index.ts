export { decoratorsIn } from "./ast/walk";
export { BACKENDS, type Backend, type CompileOptions, type Position } from "./options";
export { compile, PASSES } from "./pipeline";
export { CompileError, type CompileResult, type FunctionNote, type PerformNote, type Report } from "./report";
