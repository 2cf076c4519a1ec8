export { type Barrier, BARRIERS } from "./barriers";
export { ARRAY_CALLBACKS, type ArrayResult, type Builtin, builtinAt, BUILTINS } from "./builtins";
export { isLeaf, isTwinnedMethod } from "./builtins";
export { type Form, FORMS, isForm } from "./forms";
export { STD, type StdExport, type StdFunction } from "./std";
