export { type Barrier, BARRIERS } from "./barriers";
export { ARRAY_CALLBACKS, type ArrayResult, type Builtin, builtinAt, BUILTINS } from "./builtins";
export { callbackOf, isBuiltinMethod, isLeaf, isTwinnedMethod } from "./builtins";
export { type Form, FORMS, isForm } from "./forms";
export { LIBRARIES, STD, type StdFunction, type StdModule } from "./std";
