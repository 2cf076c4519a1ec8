// Turns the facts of one file into rules over the heap. A fact sleeps until a tracked value reaches one of its operands,
// or its result is wanted.
import { callbackOf } from "@effc/semantics";
import { append } from "../lists";
import { type CallFact, EMPTY, EXPORTS, type Fact, type FunctionFact, MODULE, NAMESPACE } from "../summary/model";
import { type Key, OUTSIDE, type Routine, type Slot, type Summary } from "../summary/model";
import { callBuiltin } from "./builtins";
import { Frame } from "./frames";
import { argument, type Heap } from "./heap";
import { type Call, Cell, type Keeper, Value } from "./solver";

/** What `import` and `require` give for a module. */
export interface Exports {
  import: Cell;
  require: Cell;
}

export interface Surroundings {
  builtin(name: string): Value;
  /** Each module that a specifier may mean. */
  modules(specifier: string): Exports[];
  /** What the program stores under the name of a built-in method. */
  namesakes(name: string): Cell;
}

const FUNCTIONS = new Set<Value["kind"]>(["function", "constructor", "builtin"]);

/** The slots whose values a fact acts on, and those that it fills. A function fills its parameters. */
function slotsOf(fact: Fact): [operands: Slot[], results: Slot[]] {
  if (fact.kind === "function") return [[fact.result], [fact.to, fact.self, ...fact.params, fact.rest?.to ?? OUTSIDE]];
  if ("callee" in fact) return [[fact.callee, fact.self, ...fact.args, fact.more], [fact.to]];
  const { object = OUTSIDE, from = OUTSIDE, to = OUTSIDE } = fact as { object?: Slot; from?: Slot; to?: Slot };
  return [[object, from], [to]];
}

export class LinkedModule implements Exports, Keeper {
  readonly import: Cell;
  readonly require: Cell;
  /** Its functions, and its top level. */
  readonly routines = new Set<Routine>();
  readonly #frames = new Map<Routine, Frame>();
  readonly #heap: Heap;
  readonly #cells = new Map<Slot, Cell>();
  readonly #users = new Map<Slot, Fact[]>();
  readonly #fillers = new Map<Slot, Fact[]>();
  readonly #awake = new Set<Fact>();
  readonly #definitions = new Map<Routine, FunctionFact>();
  readonly #functions = new Map<FunctionFact, Value>();
  readonly #stores = new Map<Key, Slot[]>();
  readonly #straight = new Map<Routine, CallFact[]>();
  readonly #callFrames = new Map<CallFact, Frame>();
  #around!: Surroundings;

  constructor(
    heap: Heap,
    readonly id: string,
    readonly facts: Fact[],
    { isModule, usesCommonJs }: Summary,
  ) {
    this.#heap = heap;
    for (const fact of facts) this.#index(fact);
    this.#cells.set(OUTSIDE, heap.outside).set(EMPTY, heap.empty);
    const [module, exports] = [new Value(), new Value()];
    const assigned = heap.find(module, "exports");
    // Some hosts let the namespace of a CommonJS module be called.
    const passOn = (call: Call): void => {
      const passed = { ...call, depth: call.depth + 1 };
      if (call.isNew) heap.construct(assigned, passed);
      else heap.call(assigned, passed);
    };
    const namespace = new Value("namespace", isModule ? undefined : passOn);
    heap.add(this.cell(MODULE), module);
    heap.add(this.cell(EXPORTS), exports);
    heap.add(this.cell(NAMESPACE), namespace);
    heap.put(module, "exports", heap.holding(exports));
    this.import = heap.holding(namespace);
    this.require = new Cell();
    if (isModule) {
      heap.add(this.require, namespace);
      heap.eachField(namespace, (name, field) => name === "module.exports" && heap.flow(field, this.require));
      if (!usesCommonJs) return;
    }
    heap.flow(assigned, this.require);
    heap.derive(namespace, "copy", assigned);
    heap.put(namespace, "default", assigned);
  }

  #index(fact: Fact): void {
    const [operands, results] = slotsOf(fact);
    for (const slot of operands) if (slot > EMPTY) append(this.#users, slot, fact);
    for (const slot of results) if (slot > EMPTY) append(this.#fillers, slot, fact);
    if ("caller" in fact || "routine" in fact) this.routines.add("caller" in fact ? fact.caller : fact.routine);
    if (fact.kind === "function") this.#definitions.set(fact.routine, fact);
    if (fact.kind === "store" && (fact.key !== undefined || fact.isAssignment))
      append(this.#stores, fact.key, fact.from);
    if (fact.kind === "call" && fact.isStraight) append(this.#straight, fact.caller, fact);
  }

  cell(slot: Slot): Cell {
    let cell = this.#cells.get(slot);
    if (!cell) this.#cells.set(slot, (cell = new Cell(this, slot)));
    return cell;
  }

  /** Only its callers can tell what a function is given, and they alone get what it returns. */
  wanted(slot: Slot): void {
    for (const fact of this.#fillers.get(slot) ?? []) {
      if (fact.kind === "function" && fact.to !== slot) this.#track(fact);
      else this.wake(fact);
    }
  }

  reached(slot: Slot): void {
    for (const fact of this.#users.get(slot) ?? []) {
      if (fact.kind === "function") this.#track(fact);
      else this.wake(fact);
    }
  }

  #track(fact: FunctionFact): void {
    this.wake(fact);
    this.#heap.track(this.#functions.get(fact)!);
  }

  #frame(routine: Routine): Frame {
    let frame = this.#frames.get(routine);
    if (frame) return frame;
    frame = new Frame({ text: routine.name, module: this.id, routine });
    frame.isDetached = routine.kind !== "plain";
    frame.isAsync = routine.kind.startsWith("async");
    const definition = this.#definitions.get(routine);
    if (definition) frame.onInvolved = () => this.#track(definition);
    this.#frames.set(routine, frame);
    return frame;
  }

  /** The calls of `routine` whose result goes straight to an `await` or a `return`. */
  straightCalls(routine: Routine): CallFact[] {
    return this.#straight.get(routine) ?? [];
  }

  /** Such a call has a frame of its own, so that a cancellation can be followed through it alone. */
  frameOfCall(fact: CallFact): Frame {
    const owner = this.#frame(fact.caller);
    if (!fact.isStraight) return owner;
    if (!this.#callFrames.has(fact)) this.#callFrames.set(fact, owner.calls(Object.assign(new Frame(), { owner })));
    return this.#callFrames.get(fact)!;
  }

  #function(fact: FunctionFact): Value {
    const heap = this.#heap;
    const { routine, isConstructor, self, params, rest, result } = fact;
    const value = new Value(isConstructor ? "constructor" : "function", (call) => {
      call.caller?.calls(this.#frame(routine));
      heap.flow(call.self, this.cell(self));
      params.forEach((param, position) => heap.flow(argument(call, position), this.cell(param)));
      if (rest) for (const given of [...call.args.slice(rest.from), call.more]) heap.flow(given, this.cell(rest.to));
      heap.flow(this.cell(result), call.result);
    });
    value.methods = fact.methods;
    this.#functions.set(fact, value);
    return value;
  }

  #call(fact: CallFact): void {
    const cell = (slot: Slot): Cell => this.cell(slot);
    const call: Call = {
      caller: this.frameOfCall(fact),
      self: cell(fact.self),
      args: fact.args.map(cell),
      more: cell(fact.more),
      result: cell(fact.to),
      isNew: fact.kind === "new",
      depth: 0,
      written: { module: this.id, name: fact.name, runsOnce: fact.runsOnce === true, listed: fact.listed?.map(cell) },
    };
    const heap = this.#heap;
    if (call.isNew) return heap.construct(cell(fact.callee), call);
    const { name = "" } = fact;
    const at = fact.builtin === "method" ? callbackOf(name) : undefined;
    heap.each(cell(fact.callee), (callee) => {
      if (callee !== heap.unknown || at === undefined) return heap.invoke(callee, call);
      // The receiver is data from outside, as `orders` is in `orders.filter(f)`, or an object of ours that has escaped.
      callBuiltin(heap, call, at);
      heap.call(this.#around.namesakes(name), call);
    });
  }

  stores(name: string): boolean {
    return this.#stores.has(name);
  }

  /** The cells that it stores under `name`, and the functions that it assigns to a computed one. */
  storedAs(name: string): Cell[] {
    const isFunction = (slot: Slot): boolean =>
      this.#fillers.get(slot)?.some((fact) => fact.kind === "function" && fact.to === slot) === true;
    const computed = (this.#stores.get(undefined) ?? []).filter(isFunction);
    return [...(this.#stores.get(name) ?? []), ...computed].map((slot) => this.cell(slot));
  }

  wake(fact: Fact): unknown {
    if (this.#awake.has(fact)) return;
    this.#awake.add(fact);
    const heap = this.#heap;
    const cell = (slot: Slot): Cell => this.cell(slot);
    switch (fact.kind) {
      case "flow":
        return heap.flow(cell(fact.from), cell(fact.to));
      case "data":
        return heap.each(cell(fact.from), (value) => FUNCTIONS.has(value.kind) || heap.add(cell(fact.to), value));
      case "await":
        return heap.awaited(cell(fact.from), cell(fact.to));
      case "make":
        return heap.add(cell(fact.to), Object.assign(new Value(fact.what), { keys: fact.keys }));
      case "function":
        return heap.add(cell(fact.to), this.#function(fact));
      case "builtin":
        return heap.add(cell(fact.to), this.#around.builtin(fact.name));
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
          heap.defineAccessor(object, fact.kind, fact.key, cell(fact.from)),
        );
      case "iterate":
        return heap.iterate(cell(fact.from), this.#frame(fact.caller), cell(fact.to));
      case "ifEscaped":
        return heap.each(cell(fact.object), (value) =>
          heap.whenEscaped(value, () => heap.flow(cell(fact.from), cell(fact.to))),
        );
      case "import":
      case "require":
        return this.#around.modules(fact.specifier).forEach((module) => heap.flow(module[fact.kind], cell(fact.to)));
      default:
        return this.#call(fact);
    }
  }

  /** Joins it to the modules that it loads. */
  link(around: Surroundings): void {
    this.#around = around;
    for (const fact of this.facts) if ("specifier" in fact) this.wake(fact);
  }

  /** Finds every call that it makes, and every place that its functions get to. */
  wakeAll(): void {
    for (const fact of this.facts) {
      if (fact.kind === "function") this.#track(fact);
      else if ("caller" in fact) this.wake(fact);
    }
  }
}
