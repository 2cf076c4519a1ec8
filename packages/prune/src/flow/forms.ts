// What the forms of effc do with their arguments, and the calls that the runtime makes for them.
import type { Form } from "@effc/semantics";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Frame, Value } from "./solver";

/** Its frame is called by each `perform` of it, and calls each of its plain clauses. */
interface Operation {
  frame: Frame;
  args: Cell;
  answer: Cell;
}

/** One `handle` of the program. Its frame calls the body and the clauses. */
interface Handler {
  frame: Frame;
  clauses: Cell;
  result: Cell;
  isAsync: boolean;
  depth: number;
}

export class Forms {
  /** The frames in which twins start to run: those of the handlers that have a control clause. */
  readonly roots = new Set<Frame>();
  /** Some `handleAsync` has a control clause, so any async function may run as its twin. */
  parks = false;
  /** There may be a `runAsync`, under which they do too, and can be cancelled. */
  cancels = false;
  /** The frames of every `handleAsync`, whose body and clauses are called as async functions. */
  readonly asyncHandlers: Frame[] = [];
  /** The module `effc`. */
  readonly namespace = new Value("namespace");
  readonly #heap: Heap;
  /** An operation's function and its requests are one value. */
  readonly #operations = new Map<Value, Operation>();
  /** Stands for the operations that have escaped, and for those of unread code. */
  readonly #anyOperation: Operation;
  readonly #perform = new Value("builtin", (call) => this.#send(call));

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#anyOperation = { frame: new Frame(), args: heap.outside, answer: heap.outside };
    this.#anyOperation.frame.callees.add(heap.anyFunction);
    const forms: Record<Exclude<Form, "perform">, (call: Call) => void> = {
      effect: (call) => this.#effect(call),
      handle: (call) => this.#handle(call, false),
      handleShallow: (call) => this.#handle(call, false),
      handleAsync: (call) => this.#handle(call, true),
      mask: (call) =>
        void heap.call(argument(call, 1), { caller: call.caller, result: call.result, depth: call.depth + 1 }),
      withoutHandlers: (call) =>
        void heap.call(argument(call, 0), { caller: call.caller, result: call.result, depth: call.depth + 1 }),
      bindHandlers: (call) => heap.flow(argument(call, 0), call.result),
    };
    for (const [name, form] of Object.entries(forms))
      heap.put(this.namespace, name, heap.holding(new Value("builtin", form)));
    heap.put(this.namespace, "perform", heap.holding(this.#perform));
    // A host may give the whole module as its default export.
    heap.put(this.namespace, "default", heap.holding(this.namespace));
  }

  /** Unread code may use any form. */
  open(): void {
    this.cancels = true;
    this.#heap.escape(this.namespace);
  }

  /** Unread code may perform, but has no control clause. */
  letPerform(): void {
    this.#heap.escape(this.#perform);
  }

  #newOperation(): Value {
    const heap = this.#heap;
    const operation = { frame: new Frame(), args: new Cell(), answer: new Cell() };
    const maker: Value = new Value("object", ({ args, more, result }) => {
      for (const given of [...args, more]) heap.flow(given, operation.args);
      heap.add(result, maker);
    });
    heap.put(maker, "args", heap.holding(heap.newArray(operation.args)));
    heap.elements(heap.find(maker, "args"), undefined, operation.args);
    heap.whenEscaped(maker, () => {
      operation.frame.callees.add(this.#anyOperation.frame);
      this.#anyOperation.frame.callees.add(operation.frame);
      heap.flow(operation.answer, heap.outside);
      heap.add(operation.answer, heap.unknown);
    });
    this.#operations.set(maker, operation);
    return maker;
  }

  #effect(call: Call): void {
    const heap = this.#heap;
    const effect = new Value("namespace");
    const defaults = argument(call, 2);
    const named = new Set<string>();
    heap.add(call.result, effect);
    heap.each(argument(call, 1), (modes) => {
      heap.whenUnlisted(modes, () => {
        heap.derive(effect, "copy", heap.outside);
        heap.add(call.result, heap.unknown);
        heap.flow(defaults, heap.outside);
        heap.escape(effect);
      });
      heap.eachField(modes, (name) => {
        if (named.has(name)) return;
        named.add(name);
        const maker = this.#newOperation();
        const { frame: caller, args: more, answer: result } = this.#operations.get(maker)!;
        heap.put(effect, name, heap.holding(maker));
        const parts = { caller, self: defaults, more, result, depth: call.depth + 1 };
        heap.each(defaults, (object) => heap.call(heap.find(object, name), parts));
      });
    });
  }

  #send(call: Call): void {
    const heap = this.#heap;
    heap.each(argument(call, 0), (request) => {
      const operation = this.#operations.get(request);
      if (!operation) heap.escape(request);
      const { frame, answer } = operation ?? this.#anyOperation;
      call.caller?.callees.add(frame);
      heap.flow(answer, call.result);
    });
  }

  #handle(call: Call, isAsync: boolean): void {
    const heap = this.#heap;
    const frame = new Frame();
    const clauses = argument(call, 2);
    const result = isAsync ? heap.outside : new Cell();
    const depth = call.depth + 1;
    const handler: Handler = { frame, clauses, result, isAsync, depth };
    // The body of a `handleAsync` has a machine of its own.
    if (isAsync) this.asyncHandlers.push(frame);
    else call.caller?.callees.add(frame);
    heap.flow(result, call.result);

    // An effect stands for its capabilities too.
    const effects = new Cell();
    heap.each(argument(call, 0), (given) => {
      if (given.kind === "array") heap.elements(heap.holding(given), undefined, effects);
      else heap.add(effects, given);
    });
    heap.call(argument(call, 1), { caller: frame, more: effects, result, depth });
    heap.each(clauses, (object) => {
      heap.call(heap.find(object, "return"), { caller: frame, self: clauses, args: [result], result, depth });
      heap.each(effects, (effect) => {
        if (effect === heap.unknown) return this.#addClauses(handler, this.#anyOperation, heap.find(object, undefined));
        heap.eachField(effect, (name, makers) =>
          heap.each(makers, (maker) =>
            this.#addClauses(handler, this.#operations.get(maker) ?? this.#anyOperation, heap.find(object, name)),
          ),
        );
      });
    });
  }

  #addClauses(handler: Handler, operation: Operation, clauses: Cell): void {
    const heap = this.#heap;
    const { frame: caller, result, depth } = handler;
    const { args: more, answer } = operation;
    // The optimiser gives no twins to the plain clauses of a `handle` in direct code. So one that captures keeps the
    // `handle` in a twin, even if only an async function performs its operation.
    const plain = new Frame();
    operation.frame.callees.add(plain);
    caller.callees.add(plain);
    heap.each(clauses, (clause) => {
      const self = heap.holding(clause);
      heap.invoke(clause, heap.callWith({ caller: plain, self: handler.clauses, more, result: answer, depth }));
      if (clause.invoke) return;
      heap.call(heap.find(clause, "abort"), { caller, self, more, result, depth });
      heap.each(heap.find(clause, "control"), (control) => {
        operation.frame.captures = true;
        this.roots.add(caller);
        this.parks ||= handler.isAsync;
        const args = [heap.holding(this.#resumeFor(handler, operation))];
        heap.invoke(control, heap.callWith({ caller, self, args, more, result, depth }));
      });
    });
  }

  /** Whatever calls a continuation needs its twin, or a chain of resumptions would use up the native stack. */
  #resumeFor(handler: Handler, { answer }: Operation): Value {
    const heap = this.#heap;
    const frame = new Frame();
    frame.captures = true;
    const continuation = (given: Cell): Value =>
      new Value("function", (call) => {
        call.caller?.callees.add(frame);
        heap.flow(argument(call, 0), given);
        heap.flow(handler.result, call.result);
      });
    const resume = continuation(answer);
    for (const name of ["throw", "discard"]) heap.put(resume, name, heap.holding(continuation(heap.outside)));
    return resume;
  }
}
