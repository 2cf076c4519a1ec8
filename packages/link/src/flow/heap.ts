// Properties, prototypes and calls. A property that an object has does not hide one that it inherits: a read gives both.
import { ELEMENT, INSIDE, type Key } from "../summary/model";
import { type Frame, Hub } from "./frames";
import { type Call, Cell, type Kind, Solver, Value } from "./solver";

/** The language calls these without a call being written. */
const IMPLICIT = new Set(["toString", "valueOf", "toJSON", "then"]);
/** A built-in that calls a built-in that calls a built-in is not followed. */
const MOST_DEPTH = 2;

class Shape {
  readonly fields = new Map<string, Cell>();
  readonly fieldRules: ((key: string, field: Cell) => void)[] = [];
  /** Its prototypes, and the objects whose properties it has copied. */
  readonly sources = new Cell();
  /** Itself, and each object that has it among its sources: the receivers of its accessors. */
  readonly heirs = new Cell();
  /** The names that something assigns to. */
  readonly written = new Set<string>();
  readonly found = new Map<Key, Cell>();
  readonly read = new Map<Key, Cell>();
}

export class Heap extends Solver {
  readonly #shapes = new Map<Value, Shape>();
  /** The methods that every value of a kind has. */
  readonly methods = new Map<Kind, Map<string, Value>>();
  /** Calls the accessors and the methods that the language runs with no call written, and so from any frame. */
  readonly anywhere = new Hub();
  /** The frames of the built-ins that are reached by a call which does not name them. */
  readonly unnamed: Frame[] = [];
  /** The frames that bind a function, which must hand its twin on. */
  readonly binders = new Set<Frame>();
  /** For a module of which only some exports are described: what to do if another may be used. */
  readonly partial = new Map<Value, (key: Key) => void>();

  #shapeOf(object: Value): Shape {
    let shape = this.#shapes.get(object);
    if (shape) return shape;
    this.#shapes.set(object, (shape = new Shape()));
    const { heirs, sources } = shape;
    this.add(heirs, object);
    this.whenEscaped(object, () => {
      this.flow(sources, this.outside);
      this.add(heirs, this.unknown);
    });
    if (/^(array|map|set)$/.test(object.kind)) shape.written.add(ELEMENT).add(INSIDE);
    if (object.kind === "constructor") {
      const prototype = new Value();
      this.put(object, "prototype", this.holding(prototype));
      this.put(prototype, "constructor", this.holding(object));
    }
    return shape;
  }

  #field(object: Value, key: string): Cell {
    const { fields, fieldRules } = this.#shapeOf(object);
    if (fields.has(key)) return fields.get(key)!;
    const field = new Cell();
    fields.set(key, field);
    for (const rule of [...fieldRules]) rule(key, field);
    this.whenEscaped(object, () => this.flow(field, this.outside));
    return field;
  }

  /** Applies `rule` to each property that `object` itself has or gets. */
  eachField(object: Value, rule: (key: string, field: Cell) => void): void {
    const { fields, fieldRules } = this.#shapeOf(object);
    fieldRules.push(rule);
    for (const [key, field] of [...fields]) rule(key, field);
  }

  /** Applies `rule` if `object` may have properties that `eachField` does not list. */
  whenUnlisted(object: Value, rule: () => void): void {
    this.whenEscaped(object, rule);
    if (object !== this.unknown) this.each(this.#shapeOf(object).sources, rule);
  }

  /** What the program has put in `object[key]`, or in that of its sources. */
  find(object: Value, key: Key): Cell {
    if (object === this.unknown) return this.outside;
    const { found, sources, written } = this.#shapeOf(object);
    if (found.has(key)) return found.get(key)!;
    const cell = new Cell();
    found.set(key, cell);
    if (key === undefined || !written.has(key)) this.partial.get(object)?.(key);
    if (key !== undefined) this.flow(this.#field(object, key), cell);
    else {
      this.eachField(object, (_, field) => this.flow(field, cell));
      this.flow(sources, cell);
    }
    this.each(sources, (source) => this.flow(this.find(source, key), cell));
    if (object.kind !== "namespace") this.whenEscaped(object, () => this.add(cell, this.unknown));
    return cell;
  }

  #isWritten(object: Value, key: string): boolean {
    const chain = new Set([object]);
    for (const link of chain) {
      const shape = this.#shapes.get(link);
      if (shape?.written.has(key)) return true;
      for (const source of shape?.sources.values ?? []) chain.add(source);
    }
    return false;
  }

  /** `object[key]`: what `find` gives, and what the language itself provides. */
  read(object: Value, key: Key): Cell {
    if (object === this.unknown) return this.outside;
    const { read } = this.#shapeOf(object);
    if (read.has(key)) return read.get(key)!;
    const cell = new Cell();
    read.set(key, cell);
    this.flow(this.find(object, key), cell);
    if (key === "__proto__") this.escape(object);
    const methods = this.methods.get(object.invoke ? "function" : object.kind);
    const method = key !== undefined && methods?.get(key);
    if (method) this.add(cell, method);
    else if (key === undefined || (key in Object.prototype && key !== "constructor")) this.add(cell, this.unknown);
    else this.afterwards(() => this.#isWritten(object, key) || this.add(cell, this.unknown));
    return cell;
  }

  load(objects: Cell, key: Key, to = new Cell()): Cell {
    this.each(objects, (object) => this.flow(this.read(object, key), to));
    return to;
  }

  /** As `load`, for a property that may be missing, and that no built-in prototype has. */
  own(objects: Cell, key: string): Cell {
    const to = new Cell();
    this.each(objects, (object) => this.flow(this.find(object, key), to));
    return to;
  }

  put(object: Value, key: Key, from: Cell): void {
    if (object === this.unknown || key === undefined || key === "__proto__") {
      this.escape(object);
      return this.flow(from, this.outside);
    }
    const { written, heirs } = this.#shapeOf(object);
    written.add(key);
    this.flow(from, this.#field(object, key));
    if (IMPLICIT.has(key)) {
      const { outside, anywhere: caller } = this;
      this.call(from, { caller, self: heirs, more: outside, result: outside });
    }
  }

  store(objects: Cell, key: Key, from: Cell): void {
    this.each(objects, (object) => this.put(object, key, from));
  }

  defineAccessor(object: Value, kind: "get" | "set", key: string, accessor: Cell): void {
    if (object === this.unknown) return this.flow(accessor, this.outside);
    const { heirs } = this.#shapeOf(object);
    const result = new Cell();
    const args = kind === "set" ? [this.load(heirs, key)] : [];
    this.call(accessor, { caller: this.anywhere, self: heirs, args, result });
    this.put(object, key, kind === "get" ? result : this.empty);
    this.whenEscaped(object, () => this.flow(accessor, this.outside));
  }

  /** Whoever holds a prototype can give it a setter, and so get hold of its heirs. A copy is safe from that. */
  derive(object: Value, how: "inherit" | "copy", from: Cell): void {
    if (object === this.unknown) return this.flow(from, this.outside);
    const { sources, heirs } = this.#shapeOf(object);
    this.flow(from, sources);
    this.each(from, (source) => {
      if (source !== this.unknown) this.flow(heirs, this.#shapeOf(source).heirs);
      if (how === "inherit") this.whenEscaped(source, () => this.escape(object));
    });
  }

  newArray(elements: Cell): Value {
    const array = new Value("array");
    this.put(array, ELEMENT, elements);
    return array;
  }

  /** What a map gives when it is iterated over. */
  pairsOf(map: Value): Cell {
    const both = new Cell();
    for (const key of [ELEMENT, INSIDE]) this.flow(this.find(map, key), both);
    return this.holding(this.newArray(both));
  }

  /** What awaiting each of `values` gives. The `then` of any other thenable hands its value to the outside. */
  awaited(values: Cell, to: Cell): void {
    const all = new Cell();
    this.flow(values, all);
    this.each(all, (value) => {
      if (value.kind === "promise") return this.flow(this.find(value, INSIDE), all);
      this.add(to, value);
      this.each(this.find(value, "then"), () => this.add(to, this.unknown));
    });
  }

  /** What iterating over `iterables` gives. Only the iterators of the built-in kinds are known. */
  elements(iterables: Cell, caller: Frame | undefined, to = new Cell()): Cell {
    this.each(iterables, (iterable) => {
      const { kind } = iterable;
      if (kind === "array" || kind === "set") this.flow(this.find(iterable, ELEMENT), to);
      else if (kind === "map") this.flow(this.pairsOf(iterable), to);
      else if (kind === "generator") this.call(this.find(iterable, INSIDE), { caller, result: to });
      else this.callUnknown(this.callWith({ caller, self: this.holding(iterable), result: to }));
    });
    return to;
  }

  /** `elements`, by way of `Symbol.iterator`. An array that has escaped may have been given another. */
  iterate(iterables: Cell, caller: Frame | undefined, to: Cell): Cell {
    const callsAny = (): void => void caller?.calls(this.anyFunction);
    this.each(iterables, (iterable) => this.whenEscaped(iterable, callsAny));
    return this.elements(iterables, caller, to);
  }

  callWith(parts: Partial<Call>): Call {
    const { empty } = this;
    return {
      caller: undefined,
      self: empty,
      args: [],
      more: empty,
      depth: 0,
      ...parts,
      result: parts.result ?? new Cell(),
    };
  }

  callUnknown({ caller, self, args, more, result }: Call): void {
    caller?.calls(this.anyFunction);
    for (const given of [self, ...args, more]) this.flow(given, this.outside);
    this.add(result, this.unknown);
  }

  invoke(callee: Value, call: Call): void {
    const passesOn = callee.kind === "builtin" || callee.kind === "namespace";
    if (passesOn && call.depth > MOST_DEPTH) this.escape(callee);
    else if (callee !== this.unknown) return callee.invoke?.(call);
    this.callUnknown(call);
  }

  /** Returns the cell of the result. */
  call(callees: Cell, parts: Partial<Call>): Cell {
    const call = this.callWith(parts);
    this.each(callees, (callee) => this.invoke(callee, call));
    return call.result;
  }

  construct(callees: Cell, call: Call): void {
    const instance = new Value();
    const self = this.holding(instance);
    this.each(callees, (callee) => {
      if (callee.kind !== "constructor") return this.invoke(callee, call);
      instance.keys = (instance.keys ?? callee.methods)?.filter((key) => callee.methods?.includes(key)) ?? [];
      this.derive(instance, "inherit", this.find(callee, "prototype"));
      this.add(call.result, instance);
      this.invoke(callee, { ...call, self });
    });
  }
}

export const argument = ({ args, more }: Call, position: number): Cell => args[position] ?? more;
