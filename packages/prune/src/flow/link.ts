// Turns the facts of every file into rules over one heap, which leaves each function with those that it may call.
import { type Caller, EMPTY, EXPORTS, type Fact, type Facts, type FunctionFact } from "../facts/model";
import { MODULE, NAMESPACE, OUTSIDE, type Slot } from "../facts/model";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Frame, Value } from "./solver";

/** What `import` and `require` give for a module. */
export interface Exports {
  import: Cell;
  require: Cell;
}

export interface Surroundings {
  builtin(name: string): Value;
  /** Each module that a specifier may mean. */
  modules(specifier: string): Exports[];
}

const FUNCTIONS = new Set<Value["kind"]>(["function", "constructor", "builtin"]);

export class LinkedFile implements Exports {
  readonly import: Cell;
  readonly require: Cell;
  /** Its functions, by their places. */
  readonly frames = new Map<string, Frame>();
  readonly #heap: Heap;
  readonly #facts: Facts;
  readonly #cells: Cell[] = [];

  constructor(heap: Heap, facts: Facts) {
    this.#heap = heap;
    this.#facts = facts;
    const [module, exports] = [new Value(), new Value()];
    const assigned = heap.find(module, "exports");
    // Some hosts let the namespace of a CommonJS module be called.
    const passOn = (call: Call): void => {
      const passed = { ...call, depth: call.depth + 1 };
      if (call.isNew) heap.construct(assigned, passed);
      else heap.call(assigned, passed);
    };
    const namespace = new Value("namespace", facts.isModule ? undefined : passOn);
    this.#cells[OUTSIDE] = heap.outside;
    this.#cells[EMPTY] = heap.empty;
    this.#cells[MODULE] = heap.holding(module);
    this.#cells[EXPORTS] = heap.holding(exports);
    this.#cells[NAMESPACE] = heap.holding(namespace);
    heap.put(module, "exports", heap.holding(exports));
    this.import = heap.holding(namespace);
    this.require = new Cell();
    if (facts.isModule) {
      heap.add(this.require, namespace);
      heap.eachField(namespace, (name, field) => name === "module.exports" && heap.flow(field, this.require));
      if (!facts.usesCommonJs) return;
    }
    heap.flow(assigned, this.require);
    heap.derive(namespace, "copy", assigned);
    heap.put(namespace, "default", assigned);
  }

  #cell(slot: Slot): Cell {
    return (this.#cells[slot] ??= new Cell());
  }

  #frame(place: Caller): Frame | undefined {
    if (place === undefined) return undefined;
    if (!this.frames.has(place)) this.frames.set(place, new Frame());
    return this.frames.get(place);
  }

  #function({ place, isAsync, isGenerator, isConstructor, self, params, rest, result }: FunctionFact): Value {
    const heap = this.#heap;
    const frame = this.#frame(place);
    if (frame) frame.isAsync = isAsync;
    return new Value(isConstructor ? "constructor" : "function", (call) => {
      // The body of a generator runs for whoever holds its iterator, which is not followed.
      if (frame) (isGenerator ? heap.anyFunction : call.caller)?.callees.add(frame);
      heap.flow(call.self, this.#cell(self));
      params.forEach((param, position) => heap.flow(argument(call, position), this.#cell(param)));
      if (rest) for (const given of [...call.args.slice(rest.from), call.more]) heap.flow(given, this.#cell(rest.to));
      heap.flow(this.#cell(result), call.result);
    });
  }

  #apply(fact: Fact, around: Surroundings): unknown {
    const heap = this.#heap;
    const cell = (slot: Slot): Cell => this.#cell(slot);
    switch (fact.kind) {
      case "flow":
        return heap.flow(cell(fact.from), cell(fact.to));
      case "data":
        return heap.each(cell(fact.from), (value) => FUNCTIONS.has(value.kind) || heap.add(cell(fact.to), value));
      case "object":
      case "array":
        return heap.add(cell(fact.to), new Value(fact.kind));
      case "function":
        return heap.add(cell(fact.to), this.#function(fact));
      case "builtin":
        return heap.add(cell(fact.to), around.builtin(fact.name));
      case "load":
        return heap.load(cell(fact.object), fact.key, cell(fact.to));
      case "store":
        return heap.store(cell(fact.object), fact.key, cell(fact.from));
      case "inherit":
      case "copy":
        return heap.each(cell(fact.object), (object) => heap.derive(object, fact.kind, cell(fact.from)));
      case "get":
      case "set":
        return heap.each(cell(fact.object), (object) =>
          heap.defineAccessor(object, fact.kind, fact.key, cell(fact.accessor)),
        );
      case "iterate":
        return heap.iterate(cell(fact.from), this.#frame(fact.caller), cell(fact.to));
      case "ifEscaped":
        return heap.each(cell(fact.watched), (value) =>
          heap.whenEscaped(value, () => heap.flow(cell(fact.from), cell(fact.to))),
        );
      case "import":
      case "require":
        return around.modules(fact.specifier).forEach((module) => heap.flow(module[fact.kind], cell(fact.to)));
      case "call":
      case "new": {
        const given = {
          self: cell(fact.self),
          args: fact.args.map(cell),
          more: cell(fact.more),
          result: cell(fact.to),
        };
        const call = { ...given, caller: this.#frame(fact.caller), isNew: fact.kind === "new", depth: 0 };
        return call.isNew ? heap.construct(cell(fact.callee), call) : heap.call(cell(fact.callee), call);
      }
    }
  }

  link(around: Surroundings): void {
    for (const fact of this.#facts.list) this.#apply(fact, around);
  }
}
