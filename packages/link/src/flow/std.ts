// What the functions of `effc/std` and its siblings do, as the table in `@effc/semantics` describes them.
import type { StdFunction, StdModule } from "@effc/semantics";
import type { Key } from "../summary/model";
import type { Forms } from "./forms";
import { Frame, type Operation } from "./frames";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Value } from "./solver";

/** An object that a function of the library makes, such as a reader, or else the library itself. */
interface Owner {
  operation: Operation;
  kept: Cell;
  /** Whether its place in the program makes just one. */
  isSingle: boolean;
}

const named = ({
  calls = [],
  bodies = [],
  clauses = [],
  tasks = [],
  errands = [],
  keeps = [],
}: StdFunction): number[] => [calls, bodies, clauses, tasks, errands, keeps].flat();

export class Library {
  readonly #heap: Heap;
  readonly #forms: Forms;
  /** Asking about the fiber that is running, which suspends nothing. */
  readonly #ask: Operation;
  readonly #shared: Owner;
  /** Calls the clean-ups, forks and builds of every region. */
  readonly #errands = new Frame();
  /** The tasks of a scheduler that has no signal. Only a fiber beside them that fails can cancel them. */
  readonly #mains: Frame[] = [];
  #hasErrands = false;

  constructor(heap: Heap, forms: Forms) {
    this.#heap = heap;
    this.#forms = forms;
    this.#ask = forms.operation("the running fiber");
    this.#shared = { operation: forms.operation("an effect of effc/std"), kept: heap.outside, isSingle: false };
  }

  /** The namespace of a module. To use an export that has no description is to let unread code in. */
  namespace(exports: StdModule): Value {
    const namespace = new Value("namespace");
    const forms = this.#forms;
    for (const [name, facts] of Object.entries(exports)) {
      if (facts !== "anything") forms.define(namespace, name, (call) => this.apply(name, facts, call));
    }
    const isOpaque = (key: Key): boolean =>
      (key === undefined ? Object.values(exports) : [exports[key]]).includes("anything");
    const open = (name = "*"): void => {
      forms.undescribed.add(name);
      forms.open();
    };
    this.#heap.partial.set(namespace, (key) => isOpaque(key) && open(key));
    if (isOpaque(undefined)) this.#heap.whenEscaped(namespace, open);
    return namespace;
  }

  #make(name: string, methods: Record<string, StdFunction>, call: Call): Owner {
    const heap = this.#heap;
    const made = new Value("namespace");
    const isSingle = call.depth === 0 && call.written?.runsOnce === true;
    const owner = { operation: this.#forms.operation(name), kept: new Cell(), isSingle };
    for (const [key, facts] of Object.entries(methods))
      this.#forms.define(made, key, (inner) => this.apply(key, facts, inner, owner));
    // Its other members, such as its `effect`, let anyone handle it.
    const share = (): void => {
      this.#forms.share(owner.operation);
      heap.flow(owner.kept, heap.outside);
      heap.add(owner.kept, heap.unknown);
    };
    heap.partial.set(made, (key) => key === "then" || share());
    heap.whenEscaped(made, share);
    heap.add(call.result, made);
    return owner;
  }

  /** Calls the functions at `positions`, and those in an array or an object there. */
  #run(positions: number[] = [], caller: Frame, call: Call, result: Cell, takesValues: boolean): void {
    const heap = this.#heap;
    const { outside } = heap;
    const parts = heap.callWith({ caller, self: outside, more: outside, result, depth: call.depth + 1 });
    const isCalled = (value: Value): boolean => value.invoke !== undefined || value === heap.unknown;
    for (const position of positions) {
      heap.each(argument(call, position), (value) => {
        if (isCalled(value)) heap.invoke(value, parts);
        else if (takesValues) heap.add(result, value);
        else if (value.kind !== "array" && value.kind !== "object") heap.escape(value);
        else {
          const self = heap.holding(value);
          heap.each(heap.find(value, undefined), (inner) =>
            isCalled(inner) ? heap.invoke(inner, { ...parts, self }) : heap.escape(inner),
          );
        }
      });
    }
  }

  #wrapper(name: string, facts: StdFunction, owner: Owner): Value {
    const wrapper = new Value("builtin", (call) => this.apply(name, facts, call, owner));
    this.#heap.track(wrapper);
    return wrapper;
  }

  /** Any of the wrappers may call any other, or the body, through the function that it is given. */
  #nest({ args, more }: Call): Value {
    const heap = this.#heap;
    const wrapper = new Value("function", (call) => {
      const caller = new Frame();
      const goesOn = (inner: Call): void => {
        inner.caller?.calls(caller);
        heap.add(inner.result, heap.unknown);
      };
      goesOn(call);
      const parts = {
        caller,
        args: [heap.holding(new Value("function", goesOn))],
        result: heap.outside,
        depth: call.depth + 1,
      };
      for (const given of [...args, more, argument(call, 0)]) heap.call(given, parts);
    });
    heap.track(wrapper);
    return wrapper;
  }

  #noteCancellable(tasks: Frame, { schedules, errands }: StdFunction, call: Call): void {
    const hasSignal = call.args.length > 1 || call.more !== this.#heap.empty;
    this.#hasErrands ||= errands !== undefined;
    if (schedules && !hasSignal) this.#mains.push(tasks);
    else this.#forms.cancellable.add(tasks);
    if (this.#hasErrands) for (const main of this.#mains.splice(0)) this.#forms.cancellable.add(main);
  }

  apply(name: string, facts: StdFunction, call: Call, given = this.#shared): void {
    const heap = this.#heap;
    const forms = this.#forms;
    if (facts.nests) return heap.add(call.result, this.#nest(call));
    const { performs, gives, schedules } = facts;
    const owner = typeof gives === "object" ? this.#make(name, gives, call) : given;
    const frame = new Frame({ text: name, module: call.written?.module });
    call.caller?.calls(frame);
    if (performs) frame.perform({ wait: forms.wait, fiber: this.#ask }[performs as string] ?? given.operation);
    if (performs === "abort") forms.aborts = true;
    frame.isDetached = schedules === "detached";
    if (schedules) frame.covers = () => [forms.wait, this.#ask, forms.resumption];
    if (facts.isRegion) frame.calls(this.#errands);

    const isFollowed = gives === "answer" || gives === "settled";
    const answers = isFollowed || facts.keepsAnswers ? new Cell() : heap.outside;
    const run = (positions: number[] | undefined, caller: Frame): void =>
      this.#run(positions, caller, call, answers, isFollowed);
    run(facts.calls, frame);
    run(facts.errands, this.#errands);
    if (facts.clauses) {
      owner.operation.clauses.push(frame.calls(new Frame()));
      run(facts.clauses, owner.operation.clauses.at(-1)!);
      // Where it is a default, it runs under the handlers of the performer.
      if (owner !== given) owner.operation.fallback.calls(owner.operation.clauses.at(-1)!);
    }
    if (facts.bodies) {
      const inside = frame.calls(new Frame());
      if (facts.isSure && owner.isSingle) inside.covers = () => [owner.operation];
      forms.installers.push(inside);
      run(facts.bodies, inside);
    }
    if (facts.tasks) {
      const tasks = frame.calls(new Frame());
      forms.parks = forms.wait.isCaptured = true;
      forms.roots.add(frame);
      forms.installers.push(tasks);
      this.#noteCancellable(tasks, facts, call);
      run(facts.tasks, tasks);
    }
    if (facts.bodies || facts.tasks) frame.involve();

    const taken = named(facts);
    call.args.forEach((each, position) => taken.includes(position) || heap.flow(each, heap.outside));
    heap.flow(call.more, heap.outside);
    for (const position of facts.keeps ?? []) heap.flow(argument(call, position), owner.kept);
    if (facts.keepsAnswers && facts.tasks) heap.awaited(answers, owner.kept);
    else if (facts.keepsAnswers) heap.flow(answers, owner.kept);
    if (gives === "kept") heap.flow(owner.kept, call.result);
    else if (gives === "answer") heap.flow(answers, call.result);
    else if (gives === "settled") heap.awaited(answers, call.result);
    else if (gives === "array") heap.add(call.result, heap.newArray(heap.outside));
    else if (gives === "wrapper") heap.add(call.result, this.#wrapper(name, facts.wrapper!, owner));
    else if (!gives) heap.add(call.result, heap.unknown);
  }
}
