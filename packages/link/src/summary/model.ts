// How values move through one file, with its syntax gone. Order is ignored: a fact holds whenever the file runs.
import type { Position } from "@effc/compiler";

/** A variable or an intermediate value, numbered within its file. */
export type Slot = number;

/** Holds what the linker does not follow, primitives included. Whatever is put in it escapes. */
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
/** The key under which a promise holds its value, and a generator's object holds its body. */
export const INSIDE = "<inside>";
/** A property's name, or `undefined` where it is computed. */
export type Key = string | undefined;

/** Code that stands on the stack as one frame: a function, or the top level. */
export interface Routine {
  name: string;
  start: Position;
  /** Whether it is a function as written, and so something that the compiler can be told about. */
  isWritten: boolean;
  /** Only a plain one is captured with its caller. */
  kind: "plain" | "barrier" | "async" | "async generator";
  /** Whether it is async, and has an `await` or a `yield`. */
  awaits: boolean;
}

export interface FunctionFact {
  kind: "function";
  to: Slot;
  routine: Routine;
  isConstructor: boolean;
  /** For a class, the methods that it is written with. */
  methods?: string[];
  self: Slot;
  params: Slot[];
  /** Takes every argument from this position on. */
  rest?: { from: number; to: Slot };
  result: Slot;
}

export interface CallFact {
  kind: "call" | "new";
  caller: Routine;
  callee: Slot;
  self: Slot;
  args: Slot[];
  /** The arguments from the first spread on. */
  more: Slot;
  to: Slot;
  /** Its result goes straight to an `await` or a `return`. */
  isStraight?: boolean;
  /** The name of the method or the global that it calls, and whether a built-in has that name. */
  name?: string;
  builtin?: "global" | "method";
  /** It stands at the top level, in no loop. */
  runsOnce?: boolean;
  /** The items of its first argument, if that is written as an array with no spread. */
  listed?: Slot[];
}

export type ObjectKind = "object" | "array" | "promise" | "generator";

export type Fact =
  | FunctionFact
  | CallFact
  /** `data` is a flow of all but the functions. `await` is one that opens promises. */
  | { kind: "flow" | "data" | "await"; from: Slot; to: Slot }
  /** `keys` are those that it is written with, and that hold a function or an object. */
  | { kind: "make"; what: ObjectKind; keys?: string[]; to: Slot }
  | { kind: "load"; object: Slot; key: Key; to: Slot }
  | { kind: "store"; object: Slot; key: Key; from: Slot; isAssignment?: true }
  /** `object` has `from` as its prototype, or takes a copy of its properties. */
  | { kind: "inherit" | "copy"; object: Slot; from: Slot }
  | { kind: "get" | "set"; object: Slot; key: string; from: Slot }
  | { kind: "iterate"; caller: Routine; from: Slot; to: Slot }
  /** A flow that holds once a value of `object` has escaped. */
  | { kind: "ifEscaped"; object: Slot; from: Slot; to: Slot }
  /** A global that `flow/builtins.ts` may know, such as `Object.keys`. */
  | { kind: "builtin"; name: string; to: Slot }
  | { kind: "import" | "require"; specifier: string; to: Slot };

/** Stands for every export of a module. */
export const WHOLE = "*";

/** What a bundler keeps or drops as one: a statement of the top level, an imported name, or an export. */
export interface Part {
  facts: Fact[];
  /** Whether it must run even if nothing uses what it declares. */
  hasEffects: boolean;
  /** The variables of the top level that it declares, and those that it mentions. */
  declares: string[];
  mentions: Set<string>;
  exports: string[];
  imports: [specifier: string, name: string][];
  unseen: Unseen[];
}

/** A place where a file runs code that it does not name. */
export interface Unseen {
  line: number;
  by: "eval" | "require" | "import";
  /** It names a folder, whose files a bundler takes in. */
  isPattern: boolean;
}

export interface Summary {
  parts: Part[];
  /** The specifiers of `export * from`. */
  stars: string[];
  /** Each specifier that it loads, with the line that first has it. */
  specifiers: Map<string, number>;
  isModule: boolean;
  usesCommonJs: boolean;
  hasJsx: boolean;
  /** The names of the globals and built-in methods that it assigns to. */
  replaced: Set<string>;
  /** The first line that may give all objects, arrays or functions an accessor, or a method of any name. */
  patchesPrototype: number | undefined;
}

/** Among the replaced names, it stands for every global. */
export const ANY_GLOBAL = "*";
