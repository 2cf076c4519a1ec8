// All that the twins of the built-ins know of the rest of the runtime.
export { afterwards, andThen, callBack } from "../machine/frames";
export type { Fn } from "../model";
export { twin, twinOf } from "../stamps";
export { apply, isObject, R } from "../state";
export type { Cursor } from "../support/iteration";
export { advance, finishBy, isList, opensCollection, start, startWith, valuesAfter } from "../support/stepping";
