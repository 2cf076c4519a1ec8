// Reading and writing properties, and the calls that JavaScript makes on its own: accessors, iterators, conversions.
import type TS from "typescript";
import { BARRIERS } from "@effc/semantics";
import { argumentsOf, BARRIER, NO_ARGUMENTS, type Activation, type Arguments, type Call } from "./activations";
import type { Analysis } from "./analysis";
import { defer, invoke } from "./calls";
import { isRelevant } from "./relevance";
import { connect } from "./rows";
import {
  ANY,
  Capability,
  Cell,
  Closure,
  Continuation,
  DATA,
  Effect,
  Foreign,
  GIVEN,
  isFunction,
  JUST_DATA,
  JUST_GIVEN,
  Maker,
  MULTI,
  Native,
  NONE,
  Request,
  Symbolic,
  Thing,
  union,
  unionOf,
} from "./values";
import type { Shape, Value, Values } from "./values";

/** Where something happens. */
export interface Place {
  readonly caller: Activation;
  readonly site: TS.Node;
  /** Set where a built-in with no twin is iterating. */
  readonly isNative?: boolean;
}

export const natively = ({ caller, site }: Place): Place => ({ caller, site, isNative: true });

/** Properties that the analysis keeps for itself start with this, and no program can read them. */
export const HIDDEN = "\0";
export const GETTER = `${HIDDEN}get `;
export const SETTER = `${HIDDEN}set `;
export const KEYS = `${HIDDEN}keys`;
export const INPUTS = `${HIDDEN}inputs`;
export const TRAPS = `${HIDDEN}traps`;
/** Before the key of a Map's entry, or the name of an event. */
export const ITEM = `${HIDDEN}item `;

export function allocate({ caller, site }: Place, shape: Shape, tag = ""): Thing {
  return caller.once(site, shape + tag, () => new Thing(caller, shape));
}

export function field(thing: Thing, name: string): Cell {
  let cell = thing.fields.get(name);
  if (!cell) thing.fields.set(name, (cell = new Cell(thing.owner)));
  return cell;
}

/** The cell to write a property to. Whoever has listed the object's properties learns of a new one. */
export function slot(a: Analysis, thing: Thing, name: string, values: Values): Cell {
  const cell = field(thing, name);
  if (cell.values.length === 0 && values.length > 0) a.notify(thing.prototypes);
  for (const value of values) if (value instanceof Request) value.used = true;
  return cell;
}

/** Gives a new object one of the properties that it starts with. */
export function define(a: Analysis, thing: Thing, name: string, values: Values): void {
  const cell = slot(a, thing, name, values);
  cell.declared = name !== ANY;
  if (name.startsWith(GETTER) || name.startsWith(SETTER)) thing.hasAccessors = true;
  a.write(cell, values);
}

export function put(a: Analysis, at: Place, thing: Thing, name: string, values: Values): void {
  a.store(slot(a, thing, name, values), values, at.caller, at.site, thing);
}

/** A store into an object that we cannot see. If that is a parameter, it is older than any handler in here. */
export function putAway(a: Analysis, at: Place, object: Value, values: Values): void {
  if (!values.some((value) => value.owner)) return;
  if (object === GIVEN)
    put(
      a,
      at,
      at.caller.once(at.site, "given", () => new Thing(undefined)),
      ANY,
      values,
    );
  else a.gap(at.caller, at.site, "given away", values);
}

export function collection(a: Analysis, at: Place, shape: Shape, elements: Values, tag = ""): Values {
  const thing = allocate(at, shape, tag);
  define(a, thing, ANY, elements);
  return [thing];
}

export function tuple(a: Analysis, at: Place, parts: readonly Values[], tag: string): Values {
  const thing = allocate(at, "array", tag);
  parts.forEach((part, index) => define(a, thing, `${index}`, part));
  return [thing];
}

export function ownNames(a: Analysis, thing: Thing): string[] {
  a.read(thing.prototypes);
  const names: string[] = [];
  for (const [name, cell] of thing.fields) {
    if (cell.values.length === 0 && !cell.declared) continue;
    if (name.startsWith(GETTER)) names.push(name.slice(GETTER.length));
    else if (!name.startsWith(HIDDEN) && !(name === "prototype" && thing instanceof Closure)) names.push(name);
  }
  return names;
}

/** A call that no twin can make, so that no continuation is captured through it. */
export function implicit(at: Place, barrier: string, self: Values, args: Arguments = NO_ARGUMENTS, tag = ""): Call {
  const variant = `${barrier}${tag}${self.length === 1 ? self[0].id : ""}`;
  return {
    caller: at.caller,
    site: at.site,
    self,
    args,
    flags: BARRIER,
    barrier,
    variant,
    callback: true,
    direct: true,
  };
}

export function prototypeOf(a: Analysis, constructor: Closure): Values {
  const cell = field(constructor, "prototype");
  if (cell.values.length === 0) a.write(cell, [new Thing(constructor.owner)]);
  return a.read(cell);
}

function lookUp(a: Analysis, at: Place, receiver: Value, holder: Value, name: string, depth: number): Values {
  if (!(holder instanceof Thing)) return holder === DATA ? NONE : getOne(a, at, holder, name);
  const cell = field(holder, name);
  let found = a.read(cell);
  if (holder.hasAccessors) {
    const getters = a.read(field(holder, GETTER + name));
    if (getters.length > 0) return union(found, invoke(a, getters, implicit(at, BARRIERS.getter, [receiver])));
  }
  if (cell.declared && holder.shape !== "array") return found;
  if (holder instanceof Foreign) return union(found, [holder.child(name)]);
  if (holder.shape === "object" || (holder.shape === "array" && isIndex(name))) {
    found = union(found, a.read(field(holder, ANY)));
  } else if (holder.shape === "proxy") {
    const traps = get(a, at, a.read(field(holder, TRAPS)), "get");
    const args = argumentsOf(holder.prototypes.values, JUST_DATA, [receiver]);
    if (traps.length > 0) return invoke(a, traps, implicit(at, BARRIERS.trap, NONE, args));
  }
  if (depth > 12) return found;
  for (const prototype of holder.prototypes.values) {
    found = union(found, lookUp(a, at, receiver, prototype, name, depth + 1));
  }
  return found;
}

export const isIndex = (name: string): boolean => name.charCodeAt(0) <= 57 && /^\d+$/.test(name);

/** Adds a prototype. Those who found nothing in the object must look again. */
export function inherit(a: Analysis, thing: Thing, prototypes: Values): void {
  if (
    !a.write(
      thing.prototypes,
      prototypes.filter((value) => value !== thing),
    )
  )
    return;
  for (const cell of thing.fields.values()) if (!cell.declared) a.notify(cell);
}

function operationsOf(effect: Effect, name: string): Values {
  if (name === ANY) return [...effect.operations.values()];
  return effect.open || effect.operations.has(name) ? [effect.operation(name)] : NONE;
}

export function getOne(a: Analysis, at: Place, object: Value, name: string): Values {
  if (object instanceof Thing) {
    if (name === ANY) return everything(a, at, object, object, 0);
    if (name === "prototype" && object instanceof Closure) return prototypeOf(a, object);
    if (object instanceof Continuation && (name === "throw" || name === "discard")) return [abrupt(a, object, name)];
    if ((name === "length" || name === "size") && object.shape !== "object") return JUST_DATA;
    return lookUp(a, at, object, object, name, 0);
  }
  if (object instanceof Effect) {
    a.read(object.defaults);
    return operationsOf(object, name);
  }
  if (object instanceof Capability) {
    return (getOne(a, at, object.effect, name) as Maker["operation"][]).map((operation) => {
      if (!object.makers.has(operation)) object.makers.set(operation, new Maker(operation, object));
      return object.makers.get(operation)!;
    });
  }
  if (object instanceof Symbolic) return [object.child(name === ANY || isIndex(name) ? "[]" : `.${name}`)];
  return object === MULTI || object.owner ? JUST_DATA : [object];
}

/** `resume.throw` and `resume.discard`: they use the continuation, and answer nothing. */
function abrupt(a: Analysis, resume: Continuation, name: string): Native {
  return resume.frame.once(resume.frame.site, `${name} ${resume.id}`, () => {
    const method = new Native(resume.frame, (call) =>
      invoke(a, [resume], { ...call, args: NO_ARGUMENTS, variant: name }),
    );
    a.write(method.held, [resume]);
    return method;
  });
}

function everything(a: Analysis, at: Place, receiver: Value, holder: Value, depth: number): Values {
  if (holder instanceof Foreign) return [holder.child(ANY)];
  if (!(holder instanceof Thing)) return getOne(a, at, holder, ANY);
  if (holder.shape === "proxy") return lookUp(a, at, receiver, holder, `${HIDDEN}any`, depth);
  const own = unionOf(ownNames(a, holder), (name) => {
    if (holder.shape === "array" && name !== ANY && !isIndex(name)) return NONE;
    return holder.hasAccessors ? lookUp(a, at, receiver, holder, name, depth) : a.read(field(holder, name));
  });
  if (depth > 4) return own;
  return union(
    own,
    unionOf(holder.prototypes.values, (parent) => everything(a, at, receiver, parent, depth + 1)),
  );
}

export function get(a: Analysis, at: Place, objects: Values, name: string): Values {
  return objects.length === 1 ? getOne(a, at, objects[0], name) : unionOf(objects, (one) => getOne(a, at, one, name));
}

function settersOf(a: Analysis, holder: Value, name: string, depth = 0): Values {
  if (!(holder instanceof Thing) || depth > 12) return NONE;
  const own = holder.hasAccessors ? a.read(field(holder, SETTER + name)) : NONE;
  return own.length > 0 ? own : unionOf(holder.prototypes.values, (parent) => settersOf(a, parent, name, depth + 1));
}

const isListener = (value: Value): boolean => isFunction(value) && isRelevant(value);

export function set(a: Analysis, at: Place, objects: Values, name: string, values: Values): void {
  for (const object of objects) {
    if (!(object instanceof Thing)) {
      putAway(a, at, object, values);
      continue;
    }
    if (object.shape === "proxy") {
      const args = argumentsOf(object.prototypes.values, JUST_DATA, values);
      invoke(a, get(a, at, a.read(field(object, TRAPS)), "set"), implicit(at, BARRIERS.trap, NONE, args, "set"));
    }
    if (object instanceof Foreign && object.origin === "platform" && /^on[a-z]+$/.test(name))
      defer(a, at, values.filter(isListener), argumentsOf(JUST_GIVEN), true);
    const setters = settersOf(a, object, name);
    if (setters.length > 0) invoke(a, setters, implicit(at, BARRIERS.setter, [object], argumentsOf(values)));
    else put(a, at, object, name, values);
    noteWrite(at, object, name);
  }
}

function noteWrite({ caller: { code, variables }, site }: Place, object: Thing, name: string): void {
  if (code?.kind === "constructor" && variables[code.self!.slot]?.values.includes(object)) return;
  const writes = (field(object, name).writes ??= []);
  if (!writes.some(({ node }) => node === site)) writes.push({ node: site, from: code });
}

/** What `{ ...sources }` copies. */
export function copyProperties(
  a: Analysis,
  at: Place,
  sources: Values,
  each: (name: string, values: Values) => void,
): void {
  for (const source of sources) {
    if (source instanceof Thing && !(source instanceof Foreign)) {
      for (const name of ownNames(a, source)) {
        each(name, name === ANY ? a.read(field(source, ANY)) : getOne(a, at, source, name));
      }
    } else if (source instanceof Effect || source instanceof Capability) {
      const { operations } = source instanceof Effect ? source : source.effect;
      for (const name of operations.keys()) each(name, getOne(a, at, source, name));
    } else if (source !== DATA) each(ANY, getOne(a, at, source, ANY));
  }
}

export function itemsOf(a: Analysis, thing: Thing): Values {
  a.read(thing.prototypes);
  const cells = [...thing.fields].filter(([name]) => name.startsWith(ITEM)).map(([, cell]) => cell);
  return unionOf(cells, (cell) => a.read(cell));
}

/** A call that iteration makes. A twin can make it too, unless it is a native function that iterates. */
function stepping(at: Place, self: Values): Call {
  const call = { ...implicit(at, BARRIERS.iteration, self), repeats: true };
  return at.isNative ? call : { ...call, flags: 0, barrier: undefined };
}

/** Runs the generator behind an iterator, if there is one, and gives what it yields. */
export function advance(a: Analysis, at: Place, iterator: Thing): Values {
  const { source } = iterator;
  if (source) {
    // An async generator is an async function, which `handleAsync` can suspend.
    const call = stepping(source.code?.async ? { caller: at.caller, site: at.site } : at, NONE);
    at.caller.once(at.site, `advance ${source.id}`, () => connect(a, call, source));
  }
  return a.read(field(iterator, ANY));
}

export function iterate(a: Analysis, at: Place, iterables: Values, depth = 0): Values {
  return unionOf(iterables, (iterable) => {
    if (!(iterable instanceof Thing) || iterable instanceof Foreign) return getOne(a, at, iterable, ANY);
    if (iterable.shape === "array" || iterable.shape === "set") return everything(a, at, iterable, iterable, Infinity);
    if (iterable.shape === "iterator") return advance(a, at, iterable);
    if (iterable.shape === "map") return tuple(a, at, [a.read(field(iterable, KEYS)), itemsOf(a, iterable)], "entry");
    const method = (self: Value, ...names: string[]): Values => {
      const call = stepping(at, [self]);
      return invoke(
        a,
        unionOf(names, (name) => getOne(a, at, self, name)),
        call,
      );
    };
    // An object that inherits from a built-in iterator is its own.
    const iterators =
      depth > 0 || isIterator(iterable) ? [iterable] : method(iterable, "@@iterator", "@@asyncIterator");
    return unionOf(iterators, (iterator) => {
      if (!(iterator instanceof Thing) || iterator.shape !== "object") return iterate(a, at, [iterator], depth + 1);
      method(iterator, "return");
      return get(a, at, settle(a, method(iterator, "next")), "value");
    });
  });
}

export const isIterator = ({ fields, prototypes }: Thing): boolean =>
  Boolean(fields.get("next")?.values.some(isFunction)) &&
  !fields.get("@@iterator")?.declared &&
  !fields.get("@@asyncIterator")?.declared &&
  !prototypes.values.some(({ owner }) => owner);

/** What awaiting gives. */
export function settle(a: Analysis, values: Values, awaits = true): Values {
  if (!values.some(isPromise)) return values;
  const seen = new Set(values);
  for (const value of seen) {
    if (!isPromise(value)) continue;
    value.awaited ||= awaits;
    for (const inner of a.read(field(value, ANY))) seen.add(inner);
  }
  return [...seen].filter((value) => !isPromise(value));
}

/** Puts a promise in the place of each thenable. Its `then` runs under the handlers at `at`. */
export function adopt(a: Analysis, at: Place, values: Values): Values {
  const isObject = (value: Value): boolean => value.constructor === Thing && (value as Thing).shape === "object";
  if (!values.some(isObject)) return values;
  return unionOf(values, (value) => {
    const methods = isObject(value) ? getOne(a, at, value, "then") : NONE;
    // What is stored under a computed key is not taken for a `then`.
    const computed = (value as Thing).fields?.get(ANY)?.values ?? NONE;
    const own = methods.filter((one) => one instanceof Closure && !computed.includes(one));
    if (own.length === 0) return [value];
    const promise = allocate(at, "promise", "adopted");
    invoke(a, own, implicit(at, BARRIERS.native, [value], argumentsOf(resolver(a, promise, at), JUST_DATA)));
    return [promise];
  });
}

export const awaitAt = (a: Analysis, at: Place, values: Values): Values => settle(a, adopt(a, at, values));

export function resolver(a: Analysis, promise: Thing, { caller, site }: Place): Values {
  const resolve = (call: Call): Values => (put(a, call, promise, ANY, call.args.at(0)), NONE);
  return [caller.once(site, `resolve ${promise.id}`, () => new Native(caller, resolve))];
}

/** A promise that waits for others. */
export function derivedPromise(a: Analysis, at: Place, inputs: Values, results: Values): Values {
  const made = collection(a, at, "promise", results);
  define(a, made[0] as Thing, INPUTS, inputs.filter(isPromise));
  return made;
}

export const isPromise = (value: Value): value is Thing => value instanceof Thing && value.shape === "promise";

/** Calls those of the named methods that the objects have, as JavaScript does behind the scenes. */
export function callHooks(a: Analysis, at: Place, objects: Values, names: string[], barrier?: string): void {
  for (const object of objects) {
    if (!(object instanceof Thing) || object.shape !== "object" || !object.owner) continue;
    const hooks = unionOf(names, (name) => getOne(a, at, object, name)).filter((hook) => hook instanceof Closure);
    const own = hooks.filter((hook) => !object.fields.get(ANY)?.values.includes(hook));
    const call = implicit(at, barrier ?? "", [object]);
    invoke(a, own, barrier ? call : { ...call, flags: 0 });
  }
}

export const coerce = (a: Analysis, at: Place, values: Values): void =>
  callHooks(a, at, values, ["@@toPrimitive", "valueOf", "toString"], BARRIERS.conversion);
