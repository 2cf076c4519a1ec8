// All that the twins of the built-ins know of the rest of the runtime.
export { afterwards, callBack } from "../machine/frames";
export type { Fn } from "../model";
export { apply, isObject, R, twin, twinOf } from "../state";
export { closedBy, type Cursor, iterate, step } from "../support/iteration";
