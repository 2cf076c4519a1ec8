// Abstract values. Each stands for everything that one expression makes in one activation; numbers, strings and the
// like are all the one value DATA.
import type TS from "typescript";
import type { FunctionCode } from "../syntax/ir";
import type { Activation, Call, Entry, Frame } from "./activations";

export type Values = readonly Value[];
export const NONE: Values = Object.freeze([]);

let nextId = 0;
/** Ids only grow, so they also say which of two things was made first. */
export const newId = (): number => nextId++;

/** A variable or a property: every value that it ever holds, and who must look again when it gains one. */
export class Cell {
  values: Values = NONE;
  readers: Activation | Set<Activation> | undefined = undefined;
  /** A property that the object has from the start, so that it hides the prototype's. */
  declared = false;
  /** An argument, which may hold TRUE or FALSE. */
  exact = false;
  /** For a property: the assignments to it, other than those by its object's constructor. */
  writes: { node: TS.Node; from: FunctionCode | undefined }[] | undefined = undefined;
  readonly owner: Activation | undefined;

  constructor(owner: Activation | undefined) {
    this.owner = owner;
  }
}

export const argumentCell = (owner?: Activation): Cell => Object.assign(new Cell(owner), { exact: true });

export class Value {
  readonly id = newId();
  readonly owner: Activation | undefined;

  constructor(owner?: Activation) {
    this.owner = owner;
  }
}

export const DATA = new Value();
/** The string "multi", wherever it is written. */
export const MULTI = new Value();
/** A literal argument. Anywhere else it is DATA, since we do not follow the `undefined` that it may be mixed with. */
export const TRUE = new Value();
export const FALSE = new Value();
export const isFlag = (value: Value): boolean => value === TRUE || value === FALSE;
/** Could be anything. Nothing is reported about it, except under `--strict`. */
export const UNKNOWN = new Value();
/** An argument of a function that nothing here calls. What it does is for that function's callers to answer for. */
export const GIVEN = new Value();

export const JUST_DATA: Values = [DATA];
export const JUST_UNKNOWN: Values = [UNKNOWN];
export const JUST_GIVEN: Values = [GIVEN];

/** A parameter, or something reached from it, as a signature names it. */
export class Symbolic extends Value {
  readonly children = new Map<string, Symbolic>();
  readonly path: string;
  readonly code: FunctionCode;
  readonly parent: Symbolic | undefined;
  readonly depth: number;
  operation: Operation | undefined;

  constructor(path: string, code: FunctionCode, parent?: Symbolic) {
    super();
    this.path = path;
    this.code = code;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
  }

  child(suffix: string): Value {
    if (this.depth >= 3) return GIVEN;
    if (!this.children.has(suffix)) this.children.set(suffix, new Symbolic(this.path + suffix, this.code, this));
    return this.children.get(suffix)!;
  }
}

export type Shape = "object" | "array" | "map" | "set" | "promise" | "iterator" | "emitter" | "proxy";

/** The property under which an object keeps what was stored under a key that we do not know. */
export const ANY = "*";

export class Thing extends Value {
  readonly fields = new Map<string, Cell>();
  /** Holds the prototypes. Its readers are also told of each new property. */
  readonly prototypes: Cell;
  readonly shape: Shape;
  hasAccessors = false;
  /** For a promise or a generator: the call that it comes from. */
  source: Activation | undefined = undefined;
  awaited = false;
  relevant: boolean | undefined = undefined;

  constructor(owner: Activation | undefined, shape: Shape = "object") {
    super(owner);
    this.shape = shape;
    this.prototypes = new Cell(owner);
  }
}

export class Closure extends Thing {
  readonly code: FunctionCode;
  declare readonly owner: Activation;
  readonly activations: Activation[] = [];
  /** Those that calls may share, by their arguments. */
  readonly shared = new Map<string, Activation>();
  /** How many more activations it can pay for, as an argument, once the budget is spent. */
  credit = 12;

  constructor(owner: Activation, code: FunctionCode) {
    super(owner);
    this.code = code;
  }
}

/** A function that the platform makes: the result of `bind`, a promise's `resolve`, `resume.throw`. */
export class Native extends Thing {
  readonly run: (call: Call) => Values;
  /** What it keeps alive. */
  readonly held: Cell;

  constructor(owner: Activation | undefined, run: (call: Call) => Values) {
    super(owner);
    this.run = run;
    this.held = new Cell(owner);
  }
}

/**
 * Code that we do not read. A `package` knows nothing of effects, so it handles none and is not compiled; a `library`
 * uses effc, so it may do either.
 */
export type Origin = "platform" | "package" | "library";

export class Foreign extends Thing {
  readonly children = new Map<string, Foreign>();
  readonly origin: Origin;
  /** As in `JSON.parse` or `node:fs.readFile`; `()` marks the result of a call. */
  readonly path: string;
  readonly name: string;
  readonly parent: Foreign | undefined;
  readonly depth: number;
  /** The declaration file, or the `declare` statement, that it comes from. */
  readonly declaration: TS.Node | undefined;

  constructor(origin: Origin, name: string, parent?: Foreign, declaration = parent?.declaration) {
    super(undefined);
    this.origin = origin;
    this.name = name;
    this.parent = parent;
    this.declaration = declaration;
    this.relevant = parent?.relevant;
    this.depth = parent && parent.path !== "globalThis" ? parent.depth + 1 : 0;
    // `globalThis.setTimeout` is `setTimeout`.
    this.path =
      !parent || parent.path === "globalThis" ? name : name === "()" ? `${parent.path}()` : `${parent.path}.${name}`;
  }

  child(name: string): Value {
    if (this.depth >= 5) return UNKNOWN;
    if (!this.children.has(name)) this.children.set(name, new Foreign(this.origin, name, this));
    return this.children.get(name)!;
  }
}

export class Effect extends Value {
  readonly operations = new Map<string, Operation>();
  readonly defaults = new Cell(this.owner);
  name: string;
  /** We could not read the list of operations, so any name may be one. */
  open = false;
  /** The call of `effect` that made it. */
  readonly site: TS.Node | undefined;

  constructor(owner: Activation | undefined, name: string, site?: TS.Node) {
    super(owner);
    this.site = site;
    this.name = name;
  }

  operation(name: string): Operation {
    if (!this.operations.has(name)) this.operations.set(name, new Operation(name, this));
    return this.operations.get(name)!;
  }
}

/** `E.op`, as a function that makes requests. With no effect, a row variable: whatever `parameter` performs. */
export class Operation extends Value {
  readonly name: string;
  readonly effect: Effect | undefined;
  multi = false;
  hasDefault = false;
  /** The checker's own, which no signature or declaration names. */
  isInternal = false;
  /** It has been seen to reach a control clause. */
  suspends = false;
  /** What its clauses have been seen to answer with. */
  answers: "not yet known" | "data" | "objects" = "not yet known";
  parameter: Symbolic | undefined;

  constructor(name: string, effect?: Effect) {
    super(effect?.owner);
    this.name = name;
    this.effect = effect;
  }

  get label(): string {
    return this.effect ? `${this.effect.name}.${this.name}` : this.name;
  }
}

export class Capability extends Value {
  readonly frame: Frame;
  readonly effect: Effect;
  readonly makers = new Map<Operation, Maker>();
  /** The parameter that receives it. */
  name: string | undefined;

  constructor(frame: Frame, effect: Effect) {
    super(frame);
    this.frame = frame;
    this.effect = effect;
  }
}

/** `cap.op`. */
export class Maker extends Value {
  readonly operation: Operation;
  readonly capability: Capability;

  constructor(operation: Operation, capability: Capability) {
    super(capability.owner);
    this.operation = operation;
    this.capability = capability;
  }
}

export class Request extends Value {
  readonly operation: Operation;
  readonly capability: Capability | undefined;
  readonly site: TS.Node;
  readonly payload: Cell[] = [];
  /** Performed, or gone where we cannot follow it. */
  used = false;

  constructor(owner: Activation, operation: Operation, capability: Capability | undefined, site: TS.Node) {
    super(owner);
    this.operation = operation;
    this.capability = capability;
    this.site = site;
  }
}

/** The `resume` of one clause for one entry of a handler's body. */
export class Continuation extends Thing {
  readonly frame: Frame;
  readonly entry: Entry;
  /** Its row is what resuming may still perform. Made when it is first needed. */
  rest: Activation | undefined;
  /** Its clause calls it, so that the rest of the body is part of the `handle`. */
  resumedInPlace = false;

  constructor(frame: Frame, entry: Entry) {
    super(frame);
    this.frame = frame;
    this.entry = entry;
  }
}

export const isFunction = (value: Value): boolean =>
  value instanceof Closure || value instanceof Native || value instanceof Continuation;

/** Something whose inside we cannot see. */
export const isOpaque = (value: Value): boolean =>
  value === UNKNOWN || value === GIVEN || value instanceof Symbolic || value instanceof Foreign;

/** Values that rows depend on, as opposed to objects that may only happen to hold one. */
export const isActive = (value: Value): boolean =>
  isFunction(value) ||
  value instanceof Effect ||
  value instanceof Capability ||
  value instanceof Request ||
  value instanceof Operation ||
  value instanceof Maker ||
  value instanceof Symbolic;

/** Gives `left` itself when `right` adds nothing. */
export function union(left: Values, right: Values): Values {
  if (left === right || right.length === 0) return left;
  if (left.length === 0) return right;
  const known = left.length * right.length > 128 ? new Set(left) : undefined;
  let result: Value[] | undefined;
  for (const value of right) if (!(known ? known.has(value) : left.includes(value))) (result ??= [...left]).push(value);
  return result ?? left;
}

export function unionOf<T>(items: readonly T[], valuesOf: (item: T) => Values): Values {
  if (items.length > 8) return [...new Set(items.flatMap((item) => valuesOf(item)))];
  let result = NONE;
  for (const item of items) result = union(result, valuesOf(item));
  return result;
}
