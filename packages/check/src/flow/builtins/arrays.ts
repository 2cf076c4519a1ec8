// The methods of arrays. The callbacks of these run in place, and effc captures continuations through them.
import { ARRAY_CALLBACKS, type ArrayResult } from "@effc/semantics";
import { argumentsOf, type Call } from "../activations";
import type { Analysis } from "../analysis";
import { callback, invoke } from "../calls";
import { allocate, collection, define, field, get, iterate, natively, put, putAway, tuple } from "../objects";
import { ANY, JUST_DATA, NONE, Thing, union, unionOf, type Value, type Values } from "../values";

export type Method = (a: Analysis, receiver: Value, call: Call) => Values;

export const isArray = (value: Value): value is Thing => value instanceof Thing && value.shape === "array";
const elementsOf = (a: Analysis, receiver: Value, call: Call): Values =>
  receiver instanceof Thing && receiver.shape === "iterator"
    ? iterate(a, natively(call), [receiver])
    : get(a, call, [receiver], ANY);

const flatten = (a: Analysis, call: Call, values: Values): Values =>
  unionOf(values, (value) => (isArray(value) ? get(a, call, [value], ANY) : [value]));

function visit(a: Analysis, receiver: Value, call: Call): Values {
  const isSingle =
    isArray(receiver) &&
    receiver.fields.has("0") &&
    !receiver.fields.get("1")?.declared &&
    !receiver.fields.get(ANY)?.values.length;
  const args = argumentsOf(elementsOf(a, receiver, call), JUST_DATA, [receiver]);
  return invoke(a, call.args.at(0), callback(call, args, call.args.at(1), !isSingle));
}

function add(a: Analysis, receiver: Value, call: Call, values: Values): void {
  if (receiver instanceof Thing) put(a, call, receiver, ANY, values);
  else putAway(a, call, receiver, values);
}

/** After a method that moves elements, any of them may be at any position. */
function shuffle(a: Analysis, receiver: Value, call: Call): Values {
  const elements = elementsOf(a, receiver, call);
  if (isArray(receiver)) define(a, receiver, ANY, elements);
  return elements;
}

const copy: Method = (a, receiver, call) => collection(a, call, "array", elementsOf(a, receiver, call));
const copyWith =
  (from: number): Method =>
  (a, receiver, call) =>
    collection(a, call, "array", union(elementsOf(a, receiver, call), call.args.from(from).all));
const reorder: Method = (a, receiver, call) => (shuffle(a, receiver, call), [receiver]);

function compare(a: Analysis, receiver: Value, call: Call): void {
  const elements = elementsOf(a, receiver, call);
  invoke(a, call.args.at(0), callback(call, argumentsOf(elements, elements)));
}

const reduce: Method = (a, receiver, call) => {
  const elements = elementsOf(a, receiver, call);
  const total = field(allocate(call, "object", "total"), "value");
  a.write(total, call.args.list.length > 1 ? call.args.at(1) : elements);
  a.write(
    total,
    invoke(a, call.args.at(0), callback(call, argumentsOf(a.read(total), elements, JUST_DATA, [receiver]))),
  );
  return a.read(total);
};

const BY_RESULT: Record<ArrayResult, Method> = {
  "nothing": (a, receiver, call) => (visit(a, receiver, call), NONE),
  "data": (a, receiver, call) => (visit(a, receiver, call), JUST_DATA),
  "an element": (a, receiver, call) => (visit(a, receiver, call), elementsOf(a, receiver, call)),
  "some elements": (a, receiver, call) => (visit(a, receiver, call), copy(a, receiver, call)),
  "the answers": (a, receiver, call) => collection(a, call, "array", visit(a, receiver, call)),
  "the answers, flattened": (a, receiver, call) =>
    collection(a, call, "array", flatten(a, call, visit(a, receiver, call))),
  "the total": reduce,
  "itself, sorted": (a, receiver, call) => (compare(a, receiver, call), reorder(a, receiver, call)),
  "a sorted copy": (a, receiver, call) => (compare(a, receiver, call), copy(a, receiver, call)),
};

export const ARRAY_METHODS = new Map<string, Method>(
  Object.entries({
    ...Object.fromEntries(Object.entries(ARRAY_CALLBACKS).map(([name, result]) => [name, BY_RESULT[result]])),
    push: (a, receiver, call) => (add(a, receiver, call, call.args.all), JUST_DATA),
    unshift: (a, receiver, call) => (shuffle(a, receiver, call), add(a, receiver, call, call.args.all), JUST_DATA),
    fill: (a, receiver, call) => (add(a, receiver, call, call.args.at(0)), [receiver]),
    splice: (a, receiver, call) => {
      add(a, receiver, call, call.args.from(2).all);
      return collection(a, call, "array", shuffle(a, receiver, call));
    },
    shift: shuffle,
    pop: elementsOf,
    at: elementsOf,
    reverse: reorder,
    copyWithin: reorder,
    slice: copy,
    toReversed: copy,
    values: copy,
    with: copyWith(1),
    toSpliced: copyWith(2),
    concat: (a, receiver, call) => collection(a, call, "array", flatten(a, call, union([receiver], call.args.all))),
    flat: (a, receiver, call) =>
      collection(a, call, "array", flatten(a, call, flatten(a, call, elementsOf(a, receiver, call)))),
    entries: (a, receiver, call) =>
      collection(a, call, "iterator", tuple(a, call, [JUST_DATA, elementsOf(a, receiver, call)], "entry")),
  } satisfies Record<string, Method>),
);
