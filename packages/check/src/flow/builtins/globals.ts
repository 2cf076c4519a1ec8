// The functions that we know by name: the forms of the runtime, and those of the platform that call or keep a value.
import { builtinAt, BUILTINS as PLATFORM, type Form } from "@effc/semantics";
import { INTRINSICS } from "../../std/model";
import { ts } from "../../typescript";
import { type Arguments, argumentsOf, type Call, NO_ARGUMENTS } from "../activations";
import type { Analysis } from "../analysis";
import { callback, construct, defer, invoke, literalArgument, withoutHandlers } from "../calls";
import { spreadArguments, SymbolValue } from "../evaluate";
import { bindHandlers, makeEffect, perform } from "../forms";
import { install } from "../handlers";
import {
  adopt,
  allocate,
  awaitAt,
  callHooks,
  coerce,
  collection,
  copyProperties,
  define,
  derivedPromise,
  get,
  GETTER,
  implicit,
  inherit,
  ITEM,
  iterate,
  KEYS,
  natively,
  put,
  resolver,
  set,
  SETTER,
  settle,
  TRAPS,
  tuple,
} from "../objects";
import { reactBuiltins } from "../react/builtins";
import { ANY, DATA, JUST_DATA, JUST_UNKNOWN, NONE, Thing, union, unionOf } from "../values";
import type { Shape, Values } from "../values";
import { isArray } from "./arrays";
import { BASE } from "./methods";

export type Builtin = (a: Analysis, call: Call) => Values;

const data: Builtin = () => JUST_DATA;
const first: Builtin = (_, call) => call.args.at(0);
const convert: Builtin = (a, call) => (coerce(a, call, call.args.at(0)), JUST_DATA);
const things = (values: Values): Thing[] => values.filter((value) => value instanceof Thing);
const valuesOf = (a: Analysis, call: Call, objects: Values): Values => {
  let values = NONE;
  copyProperties(a, call, objects, (_, copied) => (values = union(values, copied)));
  return values;
};

/** Calls what the built-in at `path` calls back, in the way that the shared table says. */
function callBack(a: Analysis, path: string, call: Call, args: Arguments, repeats = false): Values {
  const facts = builtinAt(path)!;
  if (facts.calls === "never" || facts.at === "this") return NONE;
  // In the place of a function, a program may pass `null`, or a list of keys for `JSON.stringify`.
  const given = call.args.at(facts.at).filter((value) => value !== DATA && !isArray(value));
  if (facts.calls === "later") return defer(a, call, given, args, facts.repeats);
  if (facts.calls === "twin") return invoke(a, given, callback(call, args));
  return invoke(a, given, { ...implicit(call, facts.frame, NONE, args), repeats });
}

/** Timers and the `from` of typed arrays call back, and give plain data. */
const CALLING_BACK = [...PLATFORM].flatMap(([path, facts]): [string, Builtin][] => {
  if (facts.calls === "twin" && /^\w+Array\.from$/.test(path))
    return [[path, (a, call) => (callBack(a, path, call, argumentsOf(JUST_DATA, JUST_DATA)), JUST_DATA)]];
  if (facts.calls !== "later") return [];
  const passed = ({ args }: Call): Arguments => (facts.passes === undefined ? NO_ARGUMENTS : args.from(facts.passes));
  return [[path, (a, call) => (callBack(a, path, call, passed(call)), JUST_DATA)]];
});

/** A constructor, which may also be reached through `super(…)`. */
const constructs =
  (shape: Shape, fill: (a: Analysis, made: Thing, call: Call) => void): Builtin =>
  (a, call) => {
    const made = allocate(call, shape);
    fill(a, made, call);
    if (!ts.isNewExpression(call.site))
      for (const self of things(call.self)) if (self.owner) define(a, self, BASE, [made]);
    return [made];
  };

const newMap = constructs("map", (a, map, call) => {
  const entries = iterate(a, natively(call), call.args.at(0));
  define(a, map, KEYS, get(a, call, entries, "0"));
  define(a, map, ITEM, get(a, call, entries, "1"));
});
const newSet = constructs("set", (a, made, call) => define(a, made, ANY, iterate(a, natively(call), call.args.at(0))));
const newArray = constructs("array", (a, array, call) => define(a, array, ANY, call.args.all));
const newEmitter = constructs("emitter", () => {});

const gather =
  (wrap: (a: Analysis, call: Call, results: Values) => Values): Builtin =>
  (a, call) => {
    const inputs = adopt(a, call, iterate(a, natively(call), call.args.at(0)));
    return derivedPromise(a, call, inputs, wrap(a, call, settle(a, inputs, false)));
  };

const all: Builtin = (a, call) => {
  const { list, rest } = spreadArguments(a, call, call.args.at(0));
  const [results] = tuple(
    a,
    call,
    list.map((values) => settle(a, adopt(a, call, values), false)),
    "all",
  );
  define(a, results as Thing, ANY, settle(a, adopt(a, call, rest), false));
  return derivedPromise(a, call, list.reduce(union, rest), [results]);
};

function describe(a: Analysis, call: Call, objects: Values, name: string, descriptors: Values): void {
  for (const object of things(objects)) {
    put(a, call, object, name, get(a, call, descriptors, "value"));
    for (const [prefix, key] of [
      [GETTER, "get"],
      [SETTER, "set"],
    ]) {
      const accessors = get(a, call, descriptors, key);
      if (accessors.length === 0) continue;
      if (!object.hasAccessors) for (const cell of object.fields.values()) a.notify(cell);
      define(a, object, prefix + name, accessors);
    }
  }
}

const defineProperty: Builtin = (a, call) => {
  describe(a, call, call.args.at(0), literalArgument(call, 1) ?? ANY, call.args.at(2));
  return call.args.at(0);
};

const groupBy =
  (path: string, shape: Shape, name: string): Builtin =>
  (a, call) => {
    const elements = iterate(a, call, call.args.at(0));
    callBack(a, path, call, argumentsOf(elements, JUST_DATA));
    const groups = allocate(call, shape);
    define(a, groups, name, collection(a, call, "array", elements));
    return [groups];
  };

const symbol: Builtin = (_, { caller, site }) => [caller.once(site, "symbol", () => new SymbolValue())];

const FORMS: Record<Form, Builtin> = {
  effect: (a, call) => makeEffect(a, call),
  perform: (a, call) => perform(a, call),
  bindHandlers: (a, call) => bindHandlers(a, call),
  withoutHandlers: (a, call) => withoutHandlers(a, call),
  handle: (a, call) => install(a, "handle", call),
  handleShallow: (a, call) => install(a, "handleShallow", call),
  handleAsync: (a, call) => install(a, "handleAsync", call),
  mask: (a, call) => install(a, "mask", call),
};

export const BUILTINS = new Map<string, Builtin>(
  Object.entries({
    ...Object.fromEntries(CALLING_BACK),
    ...Object.fromEntries(Object.entries(FORMS).map(([name, form]) => [`effc.${name}`, form])),
    "effc.EffectError": data,
    [`${INTRINSICS}.handleSpanning`]: (a, call) => install(a, "handle", call, undefined, true),
    [`${INTRINSICS}.settled`]: (a, call) => awaitAt(a, call, call.args.at(0)),
    [`${INTRINSICS}.handleTags`]: (a, call) => install(a, "handle", call, undefined, true, call.args.at(3)),
    [`${INTRINSICS}.onlyIf`]: (a, call) =>
      call.args.at(0).length > 0 ? invoke(a, call.args.at(1), callback(call, NO_ARGUMENTS, NONE, false)) : NONE,
    ...reactBuiltins(),
    "effc/enclosure.enclosure": (_, call) => call.args.at(1),

    "node:async_hooks.AsyncLocalStorage().run": (a, call) =>
      invoke(a, call.args.at(1), callback(call, call.args.from(2), NONE, false)),
    "node:events": newEmitter,
    "node:events.EventEmitter": newEmitter,

    Array: newArray,
    "Array.of": newArray,
    "Array.from"(a, call) {
      const elements = iterate(a, call, call.args.at(0));
      if (call.args.list.length < 2) return collection(a, call, "array", elements);
      return collection(a, call, "array", callBack(a, "Array.from", call, argumentsOf(elements, JUST_DATA)));
    },
    "Array.fromAsync": gather((a, call, results) => {
      if (call.args.list.length < 2) return collection(a, call, "array", results);
      const answers = callBack(a, "Array.fromAsync", call, argumentsOf(results, JUST_DATA));
      return collection(a, call, "array", settle(a, answers, false));
    }),
    Map: newMap,
    WeakMap: newMap,
    "Map.groupBy": groupBy("Map.groupBy", "map", ITEM),
    Set: newSet,
    WeakSet: newSet,
    WeakRef: (a, call) => collection(a, call, "set", call.args.at(0)),
    Symbol: symbol,
    String: convert,
    Number: convert,
    Proxy(a, call) {
      const proxy = allocate(call, "proxy");
      inherit(a, proxy, call.args.at(0));
      define(a, proxy, TRAPS, call.args.at(1));
      return [proxy];
    },

    Promise: constructs("promise", (a, promise, call) => {
      callBack(a, "Promise", call, argumentsOf(resolver(a, promise, call), JUST_DATA));
    }),
    "Promise.try": (a, call) => collection(a, call, "promise", callBack(a, "Promise.try", call, call.args.from(1))),
    "Promise.resolve": (a, call) => collection(a, call, "promise", call.args.at(0)),
    "Promise.reject": (a, call) => collection(a, call, "promise", NONE),
    "Promise.all": all,
    "Promise.race": gather((_, __, results) => results),
    "Promise.any": gather((_, __, results) => results),
    "Promise.allSettled": gather((a, call, results) => {
      const outcome = allocate(call, "object");
      define(a, outcome, "value", results);
      return collection(a, call, "array", [outcome]);
    }),
    "Promise.withResolvers"(a, call) {
      const [parts, promise] = [allocate(call, "object"), allocate(call, "promise")];
      define(a, parts, "promise", [promise]);
      define(a, parts, "resolve", resolver(a, promise, call));
      return [parts];
    },

    "Object.freeze": first,
    "Object.seal": first,
    "Object.preventExtensions": first,
    "Object.keys": (a, call) => collection(a, call, "array", JUST_DATA),
    "Object.values": (a, call) => collection(a, call, "array", valuesOf(a, call, call.args.at(0))),
    "Object.entries": (a, call) =>
      collection(a, call, "array", tuple(a, call, [JUST_DATA, valuesOf(a, call, call.args.at(0))], "entry")),
    "Object.fromEntries": (a, call) =>
      collection(a, call, "object", get(a, call, iterate(a, natively(call), call.args.at(0)), "1")),
    "Object.groupBy": groupBy("Object.groupBy", "object", ANY),
    "Object.assign"(a, call) {
      copyProperties(a, call, call.args.from(1).all, (name, values) => set(a, call, call.args.at(0), name, values));
      return call.args.at(0);
    },
    "Object.create"(a, call) {
      const object = allocate(call, "object");
      inherit(a, object, call.args.at(0));
      return [object];
    },
    "Object.setPrototypeOf"(a, call) {
      for (const object of things(call.args.at(0))) inherit(a, object, call.args.at(1));
      return call.args.at(0);
    },
    "Object.getPrototypeOf": (a, call) => unionOf(things(call.args.at(0)), (object) => a.read(object.prototypes)),
    "Object.defineProperty": defineProperty,
    "Object.defineProperties"(a, call) {
      copyProperties(a, call, call.args.at(1), (name, descriptors) =>
        describe(a, call, call.args.at(0), name, descriptors),
      );
      return call.args.at(0);
    },
    "Reflect.defineProperty": defineProperty,
    "Reflect.get": (a, call) => get(a, call, call.args.at(0), literalArgument(call, 1) ?? ANY),
    "Reflect.set": (a, call) => (
      set(a, call, call.args.at(0), literalArgument(call, 1) ?? ANY, call.args.at(2)),
      JUST_DATA
    ),
    "Reflect.apply": (a, call) =>
      invoke(a, call.args.at(0), callback(call, spreadArguments(a, call, call.args.at(2)), call.args.at(1), false)),
    "Reflect.construct": (a, call) =>
      construct(a, call.args.at(0), callback(call, spreadArguments(a, call, call.args.at(1)), NONE, false)),

    "JSON.parse"(a, call) {
      const revived = callBack(a, "JSON.parse", call, argumentsOf(JUST_DATA, JUST_DATA), true);
      return revived.some((value) => value.owner) ? JUST_UNKNOWN : JUST_DATA;
    },
    "JSON.stringify"(a, call) {
      callBack(a, "JSON.stringify", call, argumentsOf(JUST_DATA, call.args.at(0)), true);
      callHooks(a, call, call.args.at(0), ["toJSON"], "JSON.stringify");
      valuesOf(
        a,
        call,
        things(call.args.at(0)).filter((object) => object.hasAccessors),
      );
      return JUST_DATA;
    },
  } satisfies Record<string, Builtin>),
);

/** Functions of the platform that call nothing, keep nothing, and give plain data. */
export function givesData(path: string): boolean {
  const facts = builtinAt(path);
  return facts?.calls === "never" && facts.data === true;
}
