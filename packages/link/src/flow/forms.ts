// What the forms of effc do with their arguments, and the calls that the runtime makes for them.
import type { Form } from "@effc/semantics";
import { Frame, Operation } from "./frames";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Value } from "./solver";

/** What passes between the performers of an operation and its handlers. */
interface Exchange {
  operation: Operation;
  args: Cell;
  answer: Cell;
}

interface Effect {
  exchanges: Map<string, Exchange>;
  capability: Value;
  /** Whether its place in the program makes just one, so that two values of it are the same effect. */
  isSingle: boolean;
}

/** One `handle` of the program. Its frame calls the body and the clauses. */
interface Handler {
  frame: Frame;
  clauses: Cell;
  result: Cell;
  isAsync: boolean;
  /** Whether a clause that is not known, such as the setter of a state, is taken for a plain one with no `this`. */
  trustsUnknown: boolean;
  depth: number;
}

export class Forms {
  /** The frames in which twins start to run: those of the handlers that have a control clause. */
  readonly roots = new Set<Frame>();
  /** The frames whose calls a cancellation follows. */
  readonly cancellable = new Set<Frame>();
  /** The frames that call the body of a handler. */
  readonly installers: Frame[] = [];
  /** There may be a `runAsync`, or a `handleAsync` with a control clause, so any async function may run as its twin. */
  parks = false;
  /** Something may abort, which stops every async function under its handler. */
  aborts = false;
  /** Whether every clause that the program gives to a form is a function. */
  onlyPlain = true;
  /** Whether any file writes a property named `control`. */
  spellsControl = false;
  /** The exports of effc/std that are used and have no description. */
  readonly undescribed = new Set<string>();
  readonly operations: Operation[] = [];
  /** The module `effc`. */
  readonly namespace = new Value("namespace");
  /** Stands for the operations that have escaped, and for those of unread code. */
  readonly anyOperation = this.operation("an operation that is not known");
  /** Whatever calls a continuation needs its twin, or a chain of resumptions would use up the native stack. */
  readonly resumption = Object.assign(this.operation("resume"), { isCaptured: true });
  /** What a fiber waits by. It is captured if the program has a scheduler. */
  readonly wait = this.operation("wait");
  readonly #heap: Heap;
  readonly #effects = new Map<Value, Effect>();
  /** An operation's function and its requests are one value. */
  readonly #requests = new Map<Value, Exchange>();
  readonly #anyExchange: Exchange;

  constructor(heap: Heap) {
    this.#heap = heap;
    const { outside } = heap;
    Object.assign(this.anyOperation, { escaped: true, fallback: heap.anyFunction });
    this.#anyExchange = { operation: this.anyOperation, args: outside, answer: outside };
    const runs = (call: Call, at: number): void =>
      void heap.call(argument(call, at), { caller: call.caller, result: call.result, depth: call.depth + 1 });
    const forms: Record<Form, (call: Call) => void> = {
      effect: (call) => this.#effect(call),
      perform: (call) => this.#send(call),
      handle: (call) => this.handle(call, "deep"),
      handleShallow: (call) => this.handle(call, "shallow"),
      handleAsync: (call) => this.handle(call, "async"),
      mask: (call) => {
        // The requests that it lets pass are taken for unknown ones, which no handler is sure to take.
        heap.flow(argument(call, 0), outside);
        call.caller?.perform(this.anyOperation);
        runs(call, 1);
      },
      withoutHandlers: (call) => runs(call, 0),
      bindHandlers: (call) => {
        heap.call(argument(call, 0), { caller: call.caller?.detached(), depth: call.depth + 1 });
        heap.flow(argument(call, 0), call.result);
      },
    };
    for (const [name, form] of Object.entries(forms)) this.define(this.namespace, name, form);
    // A host may give the whole module as its default export.
    heap.put(this.namespace, "default", heap.holding(this.namespace));
  }

  operation(name: string, of?: Operation): Operation {
    this.operations.push(new Operation(name, of));
    return this.operations.at(-1)!;
  }

  /** Code that is out of sight may now perform `operation`, and handle it. */
  share(operation: Operation): void {
    operation.escaped = true;
    this.#heap.anyFunction.calls(operation.fallback);
  }

  /** Gives `object` a function whose every call is found. */
  define(object: Value, name: string, model: (call: Call) => void): Value {
    const value = new Value("builtin", model);
    this.#heap.put(object, name, this.#heap.holding(value));
    return value;
  }

  /** Unread code may use any form, and all of `effc/std`. */
  open(): void {
    this.parks = this.aborts = this.wait.isCaptured = true;
    this.cancellable.add(this.#heap.anyFunction);
    this.#heap.escape(this.namespace);
  }

  #addMaker(owner: Value, name: string, exchange: Exchange): void {
    const heap = this.#heap;
    const { operation, args: given, answer } = exchange;
    const maker: Value = new Value("object", ({ args, more, result }) => {
      for (const each of [...args, more]) heap.flow(each, given);
      heap.add(result, maker);
    });
    heap.put(maker, "args", heap.holding(heap.newArray(given)));
    heap.elements(heap.find(maker, "args"), undefined, given);
    heap.whenEscaped(maker, () => {
      this.share(operation.of ?? operation);
      heap.flow(answer, heap.outside);
      heap.add(answer, heap.unknown);
    });
    this.#requests.set(maker, exchange);
    heap.put(owner, name, heap.holding(maker));
  }

  #effect(call: Call): void {
    const heap = this.#heap;
    const [made, capability] = [new Value("namespace"), new Value("namespace")];
    const exchanges = new Map<string, Exchange>();
    const defaults = argument(call, 2);
    this.#effects.set(made, { exchanges, capability, isSingle: call.depth === 0 && call.written?.runsOnce === true });
    heap.add(call.result, made);
    heap.track(made);
    heap.each(argument(call, 1), (modes) => {
      heap.whenUnlisted(modes, () => {
        for (const value of [made, capability]) {
          heap.derive(value, "copy", heap.outside);
          heap.escape(value);
        }
        heap.add(call.result, heap.unknown);
        heap.flow(defaults, heap.outside);
      });
      heap.eachField(modes, (name) => {
        if (exchanges.has(name)) return;
        const operation = this.operation(name);
        const exchange = { operation, args: new Cell(), answer: new Cell() };
        exchanges.set(name, exchange);
        this.#addMaker(made, name, exchange);
        this.#addMaker(capability, name, { ...exchange, operation: this.operation(name, operation) });
        const { args: more, answer: result } = exchange;
        const parts = { caller: operation.fallback, self: defaults, more, result, depth: call.depth + 1 };
        heap.each(defaults, (object) => heap.call(heap.find(object, name), parts));
      });
    });
  }

  #send(call: Call): void {
    const heap = this.#heap;
    heap.each(argument(call, 0), (request) => {
      const exchange = this.#requests.get(request);
      if (!exchange) heap.escape(request);
      const { operation, answer } = exchange ?? this.#anyExchange;
      call.caller?.perform(operation);
      heap.flow(answer, call.result);
    });
  }

  /** The operations for which a `handle` of `given` has a clause, whichever values its arguments have. */
  #covered(given: Cell[], { values: objects }: Cell): Operation[] {
    const heap = this.#heap;
    const has = (object: Value, name: string): boolean =>
      object.keys?.includes(name) === true && !heap.find(object, name).values.has(heap.unknown);
    return given.flatMap(({ values }) => {
      const effect = values.size === 1 ? this.#effects.get([...values][0]) : undefined;
      const named = effect?.isSingle ? [...effect.exchanges] : [];
      return named.flatMap(([name, { operation }]) => ([...objects].every((each) => has(each, name)) ? operation : []));
    });
  }

  /** One that is `provided` is that of a React provider. */
  handle(call: Call, kind: "deep" | "shallow" | "async" | "provided"): void {
    const heap = this.#heap;
    const isAsync = kind === "async";
    const text = call.written || kind === "provided" ? (isAsync ? "handleAsync" : "handle") : "a handler out of sight";
    const frame = new Frame({ text, module: call.written?.module });
    const clauses = argument(call, 2);
    const result = isAsync ? heap.outside : new Cell();
    const depth = call.depth + 1;
    const handler: Handler = {
      frame,
      clauses,
      result,
      isAsync,
      trustsUnknown: kind === "provided" && !this.spellsControl,
      depth,
    };
    frame.isDetached = frame.isAsync = isAsync;
    frame.covers = () => (this.roots.has(frame) ? [this.resumption] : []);
    call.caller?.calls(frame);
    frame.involve();
    heap.flow(result, call.result);

    const [effects, capabilities] = [new Cell(), new Cell()];
    heap.each(argument(call, 0), (given) => {
      if (given.kind === "array") heap.elements(heap.holding(given), undefined, effects);
      else heap.add(effects, given);
    });
    // The clauses run outside the handler, and only the body inside it.
    const inside = frame.calls(new Frame());
    const given = (call.depth === 0 && call.written?.listed) || [argument(call, 0)];
    for (const cell of given) heap.want(cell);
    if (kind !== "shallow") inside.covers = () => this.#covered(given, clauses);
    this.installers.push(inside);
    heap.call(argument(call, 1), { caller: inside, more: capabilities, result, depth });
    heap.each(effects, (value) => heap.add(capabilities, this.#effects.get(value)?.capability ?? heap.unknown));
    heap.each(clauses, (object) => {
      heap.call(heap.find(object, "return"), { caller: frame, self: clauses, args: [result], result, depth });
      heap.each(effects, (value) => {
        const exchanges = this.#effects.get(value)?.exchanges;
        if (!exchanges) return this.#addClauses(handler, this.#anyExchange, heap.find(object, undefined));
        heap.eachField(value, (name) =>
          heap.later(() =>
            this.#addClauses(handler, exchanges.get(name) ?? this.#anyExchange, heap.find(object, name)),
          ),
        );
      });
    });
  }

  #addClauses(handler: Handler, exchange: Exchange, clauses: Cell): void {
    const heap = this.#heap;
    const { frame: caller, result, depth } = handler;
    const { operation, args: more, answer } = exchange;
    const plain = caller.calls(new Frame());
    operation.clauses.push(plain);
    heap.each(clauses, (clause) => {
      const self = heap.holding(clause);
      const isTrusted = clause === heap.unknown && handler.trustsUnknown;
      const receiver = isTrusted ? heap.empty : handler.clauses;
      heap.invoke(clause, heap.callWith({ caller: plain, self: receiver, more, result: answer, depth }));
      if (clause.invoke || isTrusted) return;
      this.onlyPlain = false;
      heap.each(heap.find(clause, "abort"), (abort) => {
        this.aborts = true;
        heap.invoke(abort, heap.callWith({ caller, self, more, result, depth }));
      });
      heap.each(heap.find(clause, "control"), (control) => {
        operation.isCaptured = true;
        this.roots.add(caller);
        if (handler.isAsync) this.parks = this.aborts = true;
        const args = [heap.holding(this.#resumeFor(handler, exchange))];
        heap.invoke(control, heap.callWith({ caller, self, args, more, result, depth }));
      });
    });
  }

  /** A continuation runs the rest of the `handle`, inside the handlers of whoever calls it. */
  #resumeFor(handler: Handler, { answer }: Exchange): Value {
    const heap = this.#heap;
    const frame = new Frame();
    frame.perform(this.resumption);
    frame.calls(handler.frame);
    const continues = (given: Cell) => (call: Call) => {
      call.caller?.calls(frame);
      heap.flow(argument(call, 0), given);
      heap.flow(handler.result, call.result);
    };
    const resume = new Value("function", continues(answer));
    this.define(resume, "throw", continues(heap.outside));
    this.define(resume, "discard", (call) => {
      this.aborts = true;
      continues(heap.outside)(call);
    });
    return resume;
  }
}
