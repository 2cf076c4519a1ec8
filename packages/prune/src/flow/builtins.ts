// What the commonest built-ins do with their arguments. To any other, the arguments escape.
import { ARRAY_CALLBACKS, type ArrayResult, BUILTINS, isLeaf } from "@effc/semantics";
import { ANY_GLOBAL, ELEMENT } from "../facts/model";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Value } from "./solver";

type Model = (heap: Heap, call: Call) => void;

const givesUnknown: Model = (heap, { result }) => heap.add(result, heap.unknown);

/** Calls the first argument on each element of the receiver. Returns the elements, and the answers. */
function visit(heap: Heap, call: Call): { elements: Cell; answers: Cell } {
  const { caller, self, depth } = call;
  const elements = heap.elements(self, caller);
  const args = [elements, heap.outside, self];
  const answers = heap.call(argument(call, 0), { caller, self: argument(call, 1), args, depth: depth + 1 });
  return { elements, answers };
}

/** Each of `values`, and the elements of those that are arrays. */
function flattened(heap: Heap, values: Cell[]): Cell {
  const all = new Cell();
  for (const cell of values) {
    heap.flow(cell, all);
    heap.each(cell, (value) => {
      if (value.kind === "array") heap.flow(heap.find(value, ELEMENT), all);
      else heap.whenEscaped(value, () => heap.add(all, heap.unknown));
    });
  }
  return all;
}

const givesArray =
  (elements: (heap: Heap, call: Call) => Cell): Model =>
  (heap, call) =>
    heap.add(call.result, heap.newArray(elements(heap, call)));

const tests: Model = (heap, call) => {
  visit(heap, call);
  givesUnknown(heap, call);
};

const reduces: Model = (heap, call) => {
  const { caller, self, depth, result } = call;
  const elements = heap.elements(self, caller);
  const total = new Cell();
  heap.flow(argument(call, 1), total);
  if (call.args.length < 2) heap.flow(elements, total);
  const args = [total, elements, heap.outside, self];
  heap.call(argument(call, 0), { caller, args, result: total, depth: depth + 1 });
  heap.flow(total, result);
};

const sorts: Model = (heap, call) => {
  const { caller, self, depth, result } = call;
  const elements = heap.elements(self, caller);
  heap.call(argument(call, 0), { caller, args: [elements, elements], depth: depth + 1 });
  heap.flow(self, result);
};

const adds: Model = (heap, call) => {
  for (const added of [...call.args, call.more]) heap.store(call.self, ELEMENT, added);
  givesUnknown(heap, call);
};

const BY_RESULT: Record<ArrayResult, Model> = {
  "nothing": tests,
  "data": tests,
  "an element": (heap, call) => heap.flow(visit(heap, call).elements, call.result),
  "some elements": givesArray((heap, call) => visit(heap, call).elements),
  "the answers": givesArray((heap, call) => visit(heap, call).answers),
  "the answers, flattened": givesArray((heap, call) => flattened(heap, [visit(heap, call).answers])),
  "the total": reduces,
  "itself, sorted": sorts,
  "a sorted copy": sorts,
};

const ARRAY_METHODS: [names: string, model: Model][] = [
  ...Object.entries(ARRAY_CALLBACKS).map(([name, result]): [string, Model] => [name, BY_RESULT[result]]),
  ["slice", givesArray((heap, { self, caller }) => heap.elements(self, caller))],
  ["concat", givesArray((heap, { self, args, more }) => flattened(heap, [self, ...args, more]))],
  ["reverse", (heap, { self, result }) => heap.flow(self, result)],
  ["push unshift", adds],
  ["pop shift at", (heap, { self, caller, result }) => void heap.elements(self, caller, result)],
  ["join includes indexOf lastIndexOf", givesUnknown],
];

const calls: Model = (heap, call) =>
  void heap.call(call.self, { ...call, self: argument(call, 0), args: call.args.slice(1), depth: call.depth + 1 });

const applies: Model = (heap, call) => {
  const more = heap.elements(argument(call, 1), undefined);
  heap.call(call.self, { ...call, self: argument(call, 0), args: [], more, depth: call.depth + 1 });
};

const binds: Model = (heap, bind) => {
  const bound = new Value("builtin", (call) => {
    const isSpread = bind.more !== heap.empty;
    const more = isSpread ? flattened(heap, [bind.more, ...call.args, call.more]) : call.more;
    const args = [...bind.args.slice(1), ...(isSpread ? [] : call.args)];
    const depth = Math.max(bind.depth, call.depth) + 1;
    if (call.isNew) heap.construct(bind.self, { ...call, args, more, depth });
    else heap.call(bind.self, { ...call, self: argument(bind, 0), args, more, depth });
  });
  // Whoever holds it may use it with `new`, and so get an heir of the function's prototype.
  heap.whenEscaped(bound, () => heap.flow(bind.self, heap.outside));
  heap.add(bind.result, bound);
};

const FUNCTION_METHODS: [names: string, model: Model][] = [
  ["call", calls],
  ["apply", applies],
  ["bind", binds],
];

/** The platform calls the first argument from a frame of its own, which no continuation can hold. */
const callsBack: Model = (heap, call) => {
  const { outside } = heap;
  for (const passed of [...call.args.slice(1), call.more]) heap.flow(passed, outside);
  heap.call(argument(call, 0), { self: outside, more: outside, result: outside, depth: call.depth + 1 });
  givesUnknown(heap, call);
};

const collects = givesArray((heap, call) => {
  const { caller, depth } = call;
  const all = new Cell();
  const elements = heap.iterate(argument(call, 0), caller, all);
  const args = [elements, heap.outside];
  return heap.call(argument(call, 1), { caller, self: argument(call, 2), args, result: all, depth: depth + 1 });
});

const values = (heap: Heap, call: Call): Cell => heap.load(argument(call, 0), undefined);

const GLOBALS: [names: string, model: Model][] = [
  ...[...BUILTINS].flatMap(([path, builtin]): [string, Model][] =>
    builtin.calls === "later" && builtin.at === 0 ? [[path, callsBack]] : [],
  ),
  ["Promise", callsBack],
  ["Array.isArray Object.hasOwn Object.is Boolean Number String", givesUnknown],
  ["Array.from", collects],
  ["Object.freeze Object.seal", (heap, call) => heap.flow(argument(call, 0), call.result)],
  ["Object.keys", givesArray((heap) => heap.outside)],
  ["Object.values", givesArray(values)],
  ["Object.entries", givesArray((heap, call) => heap.holding(heap.newArray(values(heap, call))))],
];

/** Gives arrays and functions their methods, and returns the look-up of globals. `replaced` names are left unknown. */
export function installBuiltins(heap: Heap, replaced: Set<string>): (name: string) => Value {
  const isIntact = (name: string): boolean => !name.split(".").some((part) => replaced.has(part));
  const valuesOf = (table: [string, Model][]): [string, Value][] =>
    table.flatMap(([names, model]) =>
      names
        .split(" ")
        .filter(isIntact)
        .map((name): [string, Value] => [name, new Value("builtin", (call) => model(heap, call))]),
    );
  heap.methods.array = new Map(valuesOf(ARRAY_METHODS));
  heap.methods.function = new Map(valuesOf(FUNCTION_METHODS));
  if (replaced.has(ANY_GLOBAL)) return () => heap.unknown;
  const globals = new Map(valuesOf(GLOBALS));
  // The compiler takes a call of a leaf never to suspend, so it is not a way to a `perform`.
  const leaf = new Value("builtin", (call) => heap.callUnknown({ ...call, caller: undefined }));
  return (name) => globals.get(name) ?? (isLeaf(name) && isIntact(name) ? leaf : heap.unknown);
}
