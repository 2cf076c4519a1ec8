// How values move through one file, with its syntax gone. Order is ignored: a fact holds whenever the file runs.

/** A variable or an intermediate value, numbered within its file. */
export type Slot = number;

/** Holds what the analysis does not follow, primitives included. Whatever is put in it escapes. */
export const OUTSIDE: Slot = 0;
/** `undefined` and `null`. Nothing is put in it. */
export const EMPTY: Slot = 1;
/** CommonJS's `module` and `exports`, and the namespace of an ES module. */
export const MODULE: Slot = 2;
export const EXPORTS: Slot = 3;
export const NAMESPACE: Slot = 4;
export const FIRST_SLOT: Slot = 5;

/** The key of every element of an array, and of any other property whose name is a number. */
export const ELEMENT = "[]";
/** A property's name, or `undefined` where it is computed. */
export type Key = string | undefined;

/** The place of the function that makes a call. `undefined` for code that never runs as a twin. */
export type Caller = string | undefined;

export interface FunctionFact {
  kind: "function";
  to: Slot;
  /** `undefined` for a constructor or an accessor, which has no twin. */
  place: Caller;
  isAsync: boolean;
  isGenerator: boolean;
  isConstructor: boolean;
  self: Slot;
  params: Slot[];
  /** Takes every argument from this position on. */
  rest?: { from: number; to: Slot };
  result: Slot;
}

export interface CallFact {
  kind: "call" | "new";
  caller: Caller;
  callee: Slot;
  self: Slot;
  args: Slot[];
  /** The arguments from the first spread on. */
  more: Slot;
  to: Slot;
}

export type Fact =
  | FunctionFact
  | CallFact
  | { kind: "flow"; from: Slot; to: Slot }
  /** A flow of all but the functions. */
  | { kind: "data"; from: Slot; to: Slot }
  | { kind: "object" | "array"; to: Slot }
  | { kind: "load"; object: Slot; key: Key; to: Slot }
  | { kind: "store"; object: Slot; key: Key; from: Slot }
  /** `object` has `from` as its prototype, or takes a copy of its properties. */
  | { kind: "inherit" | "copy"; object: Slot; from: Slot }
  | { kind: "get" | "set"; object: Slot; key: string; accessor: Slot }
  | { kind: "iterate"; caller: Caller; from: Slot; to: Slot }
  /** A flow that holds once a value of `watched` has escaped. */
  | { kind: "ifEscaped"; watched: Slot; from: Slot; to: Slot }
  /** A global that `flow/builtins.ts` may know, such as `Object.keys`. */
  | { kind: "builtin"; name: string; to: Slot }
  | { kind: "import" | "require"; specifier: string; to: Slot };

export interface Facts {
  list: Fact[];
  isModule: boolean;
  usesCommonJs: boolean;
  /** The names of the globals and built-in methods that it assigns to. */
  replaced: Set<string>;
  /** The first line that may give all objects, arrays or functions an accessor, or a method of any name. */
  patchesPrototype: number | undefined;
}

/** Among the replaced names, it stands for every global. */
export const ANY_GLOBAL = "*";
