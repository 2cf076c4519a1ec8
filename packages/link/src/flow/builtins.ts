// What the commonest built-ins do with their arguments. To any other, the arguments escape.
import { ARRAY_CALLBACKS, type ArrayResult, BUILTINS, isLeaf } from "@effc/semantics";
import { ANY_GLOBAL, ELEMENT, INSIDE } from "../summary/model";
import { Frame } from "./frames";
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
  nothing: tests,
  data: tests,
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
  if (bind.caller) heap.binders.add(bind.caller);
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

/** A map or a set has its values as its elements. A map has its keys inside it. */
const keysOf = (heap: Heap, { self }: Call): Cell => heap.load(self, INSIDE);
const valuesOf = (heap: Heap, { self }: Call): Cell => heap.load(self, ELEMENT);

const visitsEntries: Model = (heap, call) => {
  const { caller, self, depth } = call;
  const both = flattened(heap, [keysOf(heap, call), valuesOf(heap, call)]);
  heap.call(argument(call, 0), { caller, self: argument(call, 1), args: [both, both, self], depth: depth + 1 });
};

const inserts =
  (keys: string[]): Model =>
  (heap, call) => {
    keys.forEach((key, position) => heap.store(call.self, key, argument(call, position)));
    heap.flow(call.self, call.result);
  };

/** An iterator is taken for a set, since iterating over either gives the same. */
const givesIterator =
  (items: (heap: Heap, call: Call) => Cell): Model =>
  (heap, call) => {
    const iterator = new Value("set");
    heap.put(iterator, ELEMENT, items(heap, call));
    heap.add(call.result, iterator);
  };

const COLLECTION_METHODS: [names: string, model: Model][] = [
  ["has delete clear", givesUnknown],
  ["forEach", visitsEntries],
  ["values", givesIterator(valuesOf)],
];

const MAP_METHODS: [names: string, model: Model][] = [
  ...COLLECTION_METHODS,
  ["get", (heap, call) => heap.flow(valuesOf(heap, call), call.result)],
  ["set", inserts([INSIDE, ELEMENT])],
  ["keys", givesIterator(keysOf)],
  ["entries", givesIterator((heap, { self, caller }) => heap.elements(self, caller))],
];

const makesCollection =
  (kind: "map" | "set"): Model =>
  (heap, call) => {
    const made = new Value(kind);
    const items = heap.iterate(argument(call, 0), call.caller, new Cell());
    if (kind === "set") heap.put(made, ELEMENT, items);
    else for (const key of [INSIDE, ELEMENT]) heap.put(made, key, heap.load(items, ELEMENT));
    heap.add(call.result, made);
  };

/** The platform calls the first argument from a frame of its own: at once, or else later and with no handlers. */
const callsBack =
  (isLater: boolean): Model =>
  (heap, call) => {
    const { outside } = heap;
    const caller = isLater ? undefined : call.caller?.detached();
    for (const passed of [...call.args.slice(1), call.more]) heap.flow(passed, outside);
    heap.call(argument(call, 0), { caller, self: outside, more: outside, result: outside, depth: call.depth + 1 });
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
    builtin.calls === "later" && builtin.at === 0 ? [[path, callsBack(true)]] : [],
  ),
  ["Promise", callsBack(false)],
  ["Map WeakMap", makesCollection("map")],
  ["Set WeakSet", makesCollection("set")],
  ["Array.isArray Object.hasOwn Object.is Boolean Number String", givesUnknown],
  ["Array.from", collects],
  ["Object.freeze Object.seal", (heap, call) => heap.flow(argument(call, 0), call.result)],
  ["Object.keys", givesArray((heap) => heap.outside)],
  ["Object.values", givesArray(values)],
  ["Object.entries", givesArray((heap, call) => heap.holding(heap.newArray(values(heap, call))))],
];

/** A built-in method of an unknown receiver. It calls the argument `at` before it returns, and does not keep that. */
export function callBuiltin(heap: Heap, call: Call, at: number): void {
  const { outside } = heap;
  const inner = heap.callWith({
    caller: call.caller,
    self: outside,
    more: outside,
    result: outside,
    depth: call.depth + 1,
  });
  heap.callUnknown({ ...call, caller: undefined, args: call.args.filter((_, position) => position !== at) });
  heap.each(argument(call, at), (value) =>
    value.invoke || value === heap.unknown ? heap.invoke(value, inner) : heap.escape(value),
  );
}

/** `call`, with a frame of its own if it does not name the built-in `path` that it reaches. */
function noted(heap: Heap, path: string, call: Call): Call {
  if (!call.caller || (call.depth === 0 && path.split(".").at(-1) === call.written?.name)) return call;
  const caller = call.caller.calls(Object.assign(new Frame(), { owner: call.caller.owner ?? call.caller }));
  heap.unnamed.push(caller);
  return { ...call, caller };
}

/** Gives arrays and functions their methods, and returns the look-up of globals. `replaced` names are left unknown. */
export function installBuiltins(heap: Heap, replaced: Set<string>): (name: string) => Value {
  const isIntact = (name: string): boolean => !name.split(".").some((part) => replaced.has(part));
  const modelsOf = (table: [string, Model][]): [string, Value][] =>
    table.flatMap(([names, model]) =>
      names
        .split(" ")
        .filter(isIntact)
        .map((name): [string, Value] => [name, new Value("builtin", (call) => model(heap, noted(heap, name, call)))]),
    );
  heap.methods.set("array", new Map(modelsOf(ARRAY_METHODS)));
  heap.methods.set("function", new Map(modelsOf(FUNCTION_METHODS)));
  heap.methods.set("map", new Map(modelsOf(MAP_METHODS)));
  heap.methods.set("set", new Map(modelsOf([...COLLECTION_METHODS, ["add", inserts([ELEMENT])]])));
  if (replaced.has(ANY_GLOBAL)) return () => heap.unknown;
  const globals = new Map(modelsOf(GLOBALS));
  // The compiler takes a call of a leaf never to suspend, so it is not a way to a `perform`.
  const leaf = new Value("builtin", (call) => heap.callUnknown({ ...call, caller: undefined }));
  return (name) => globals.get(name) ?? (isLeaf(name) && isIntact(name) ? leaf : heap.unknown);
}
