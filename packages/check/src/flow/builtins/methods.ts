// The methods of the other built-in objects: functions, collections, promises, iterators and event emitters.
import { BARRIERS } from "@effc/semantics";
import { argumentsOf, BARRIER, type Call } from "../activations";
import type { Analysis } from "../analysis";
import { callback, defer, invoke, literalArgument } from "../calls";
import { SENT, spreadArguments, SymbolValue } from "../evaluate";
import {
  advance,
  allocate,
  coerce,
  collection,
  define,
  derivedPromise,
  field,
  get,
  implicit,
  isIterator,
  isPromise,
  ITEM,
  itemsOf,
  iterate,
  KEYS,
  natively,
  put,
  settle,
  tuple,
} from "../objects";
import {
  ANY,
  Closure,
  Continuation,
  Effect,
  Foreign,
  isFunction,
  JUST_DATA,
  Maker,
  Native,
  NONE,
  Operation,
  Thing,
  union,
  unionOf,
} from "../values";
import type { Value, Values } from "../values";
import { ARRAY_METHODS, type Method } from "./arrays";

type OwnMethod = (a: Analysis, receiver: Thing, call: Call) => Values;
const table = <T = OwnMethod>(methods: Record<string, NoInfer<T>>): Map<string, T> => new Map(Object.entries(methods));

export const FUNCTION_METHODS = table<Method>({
  call: (a, callee, call) =>
    invoke(a, [callee], { ...call, self: call.args.at(0), args: call.args.from(1), callback: true }),
  apply: (a, callee, call) =>
    invoke(a, [callee], {
      ...call,
      self: call.args.at(0),
      args: spreadArguments(a, call, call.args.at(1)),
      callback: true,
    }),
  bind(a, callee, { caller, site, args }) {
    const given = allocate({ caller, site }, "array", "bound");
    args.list.forEach((values, index) => define(a, given, `${index}`, values));
    const bound: Native = caller.once(
      site,
      `bind ${callee.id}`,
      () =>
        new Native(caller, (call) => {
          const [self = NONE, ...first] = args.list.map((_, index) => a.read(field(given, `${index}`)));
          return invoke(a, [callee], {
            ...call,
            self,
            args: call.args.after(...first),
            variant: `${bound.id}`,
            callback: true,
          });
        }),
    );
    a.write(bound.held, [callee, given]);
    return [bound];
  },
});

/** Which entries of a Map, or events of an emitter, the first argument may name. */
function keysOf(call: Call): string[] {
  const literal = literalArgument(call, 0);
  if (literal !== undefined) return [ITEM + literal];
  const keys = call.args.at(0);
  const distinct = (key: Value): boolean =>
    key instanceof SymbolValue || key instanceof Effect || (key instanceof Thing && !(key instanceof Foreign));
  return keys.length > 0 && keys.every(distinct) ? keys.map((key) => `${ITEM}#${key.id}`) : [ITEM];
}

function itemsFor(a: Analysis, holder: Thing, call: Call): Values {
  const keys = keysOf(call);
  return keys[0] === ITEM ? itemsOf(a, holder) : unionOf([...keys, ITEM], (key) => a.read(field(holder, key)));
}

const keep: OwnMethod = (a, holder, call) => {
  for (const key of keysOf(call)) put(a, call, holder, key, call.args.at(1));
  return [holder];
};

const MAP_METHODS = table({
  get: itemsFor,
  set: (a, map, call) => (put(a, call, map, KEYS, call.args.at(0)), keep(a, map, call)),
  keys: (a, map, call) => collection(a, call, "iterator", a.read(field(map, KEYS))),
  values: (a, map, call) => collection(a, call, "iterator", itemsOf(a, map)),
  entries: (a, map, call) => collection(a, call, "iterator", iterate(a, call, [map])),
  forEach: (a, map, call) =>
    invoke(a, call.args.at(0), callback(call, argumentsOf(itemsOf(a, map), a.read(field(map, KEYS)), [map]))),
});

const members: OwnMethod = (a, set, call) => collection(a, call, "iterator", iterate(a, call, [set]));
const combine: OwnMethod = (a, set, call) =>
  collection(a, call, "set", iterate(a, natively(call), [set, ...call.args.at(0)]));

const SET_METHODS = table({
  add: (a, set, call) => (put(a, call, set, ANY, call.args.at(0)), [set]),
  deref: (a, set, call) => iterate(a, call, [set]),
  forEach(a, set, call) {
    const elements = iterate(a, call, [set]);
    return invoke(a, call.args.at(0), callback(call, argumentsOf(elements, elements, [set])));
  },
  entries(a, set, call) {
    const elements = iterate(a, call, [set]);
    return collection(a, call, "iterator", tuple(a, call, [elements, elements], "entry"));
  },
  keys: members,
  values: members,
  union: combine,
  intersection: combine,
  difference: combine,
  symmetricDifference: combine,
});

/** `then`, `catch` and `finally`: the positions of the callbacks for a value and for an error. */
const chain =
  (onValue: number, onError: number): Method =>
  (a, promise, call) => {
    const values = settle(a, [promise], false);
    const reasons = isPromise(promise) ? JUST_DATA : values;
    const mapped = onValue < 0 ? values : defer(a, call, call.args.at(onValue), argumentsOf(values));
    const recovered = defer(a, call, call.args.at(onError), argumentsOf(reasons));
    // `then(resolve)` hands the outcome to someone who waits for it.
    if (call.args.all.some((value) => value instanceof Native || value instanceof Continuation)) settle(a, [promise]);
    return derivedPromise(a, call, [promise], union(mapped, recovered));
  };

export const PROMISE_METHODS = table<Method>({ then: chain(0, 1), catch: chain(-1, 0), finally: chain(-1, 0) });

const step: OwnMethod = (a, iterator, call) => {
  const result = allocate(call, "object", "step");
  define(a, iterator, SENT, call.args.at(0));
  define(
    a,
    result,
    "value",
    union(advance(a, call, iterator), iterator.source ? a.read(iterator.source.result) : NONE),
  );
  define(a, result, "done", JUST_DATA);
  return iterator.source?.code?.async ? collection(a, call, "promise", [result]) : [result];
};

const same: OwnMethod = (_, iterator) => [iterator];

const ITERATOR_METHODS = table({
  next: step,
  return: step,
  throw: step,
  "@@iterator": same,
  "@@asyncIterator": same,
  take: same,
  drop: same,
  toArray: (a, iterator, call) => collection(a, call, "array", advance(a, natively(call), iterator)),
});

const EMITTER_METHODS = table({
  on: keep,
  once: keep,
  addListener: keep,
  prependListener: keep,
  emit(a, emitter, call) {
    invoke(a, itemsFor(a, emitter, call), implicit(call, BARRIERS.emitter, [emitter], call.args.from(1)));
    return JUST_DATA;
  },
});

export const STRING_METHODS = table<Method>({
  replace: replaceText,
  replaceAll: replaceText,
  split: (a, _, call) => collection(a, call, "array", JUST_DATA),
});

function replaceText(a: Analysis, _: Value, call: Call): Values {
  invoke(a, call.args.at(1), callback(call, argumentsOf(JUST_DATA, JUST_DATA, JUST_DATA, JUST_DATA)));
  return JUST_DATA;
}

const BY_SHAPE: Partial<Record<Thing["shape"], Map<string, OwnMethod>>> = {
  array: ARRAY_METHODS,
  map: MAP_METHODS,
  set: SET_METHODS,
  promise: PROMISE_METHODS,
  iterator: ITERATOR_METHODS,
  emitter: EMITTER_METHODS,
};

const DATA_PROTOTYPES = [
  String,
  Number,
  Array,
  Date,
  RegExp,
  Uint8Array,
  DataView,
  ArrayBuffer,
  Error,
  URL,
  Buffer,
].map(({ prototype }) => prototype as object);

/** Is this the name of a method of a string, a number, a date or the like? */
export const isBuiltinMethod = (name: string): boolean => DATA_PROTOTYPES.some((prototype) => name in prototype);

/** The built-in object that an instance of a subclass of `Map` or `EventEmitter` also is. */
export const BASE = "\0base";

/** For an object with no such method of its own. Gives `undefined` if the platform has none either. */
export function callBuiltinMethod(a: Analysis, receiver: Value, name: string, call: Call): Values | undefined {
  if (isFunction(receiver) || receiver instanceof Operation || receiver instanceof Maker) {
    return FUNCTION_METHODS.get(name)?.(a, receiver, call);
  }
  if (!(receiver instanceof Thing) || receiver instanceof Closure) return undefined;
  if (receiver.shape === "object" || receiver.shape === "proxy") {
    const base = receiver.fields.get(BASE)?.values[0] ?? (receiver.shape === "proxy" && receiver.prototypes.values[0]);
    if (base && base !== receiver) return callBuiltinMethod(a, base, name, call);
    if (isIterator(receiver) && (ITERATOR_METHODS.has(name) || ARRAY_METHODS.has(name))) {
      return callBuiltinMethod(
        a,
        collection(a, call, "iterator", iterate(a, natively(call), [receiver]), "wrapped")[0],
        name,
        call,
      );
    }
    return name in Object.prototype ? JUST_DATA : undefined;
  }
  const method = BY_SHAPE[receiver.shape]?.get(name);
  if (method) return method(a, receiver, call);
  if (name === "@@iterator") return members(a, receiver, call);
  if (name === "join") coerce(a, call, get(a, call, [receiver], ANY));
  const helper = receiver.shape === "iterator" && ARRAY_METHODS.get(name);
  if (!helper) return JUST_DATA;
  const results = helper(a, receiver, { ...call, flags: BARRIER, barrier: BARRIERS.iteratorHelper });
  const lazy = name === "map" || name === "filter" || name === "flatMap";
  return lazy ? collection(a, call, "iterator", iterate(a, call, results)) : results;
}
