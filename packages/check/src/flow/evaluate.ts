// Evaluates a function's body once, over sets of abstract values.
import type TS from "typescript";
import type { Binding, Expression, FunctionCode, Item, Key, Member, Part, Pattern } from "../syntax/ir";
import { Arguments, BARRIER, type Activation } from "./activations";
import type { Analysis } from "./analysis";
import { callMethod, construct, generatorOf, invoke } from "./calls";
import { ambient, globalNamed, importFrom, moduleOf } from "./modules";
import {
  adopt,
  allocate,
  awaitAt,
  callHooks,
  coerce,
  collection,
  copyProperties,
  define,
  field,
  get,
  GETTER,
  inherit,
  isIndex,
  iterate,
  ownNames,
  prototypeOf,
  set,
  SETTER,
  type Place,
} from "./objects";
import { makeElement } from "./react/render";
import {
  ANY,
  Closure,
  FALSE,
  isFlag,
  JUST_DATA,
  JUST_UNKNOWN,
  MULTI,
  NONE,
  Thing,
  TRUE,
  union,
  unionOf,
  Value,
  type Cell,
  type Values,
} from "./values";

export function runFunction(a: Analysis, activation: Activation): void {
  const code = activation.code!;
  const inputs = (from: number, site: TS.Node): Values => {
    const array = allocate({ caller: activation, site }, "array", "arguments");
    activation.inputs.slice(from).forEach((cell, index) => define(a, array, `${index}`, a.read(cell)));
    define(a, array, ANY, a.read(activation.extraInputs!));
    return [array];
  };
  if (code.arguments) a.write(activation.variable(code.arguments.slot), inputs(0, code.node));
  code.parameters.forEach(({ target, fallback, rest, node }, index) => {
    let values = rest ? inputs(index, node!) : a.read(activation.input(index));
    if (fallback && activation.omitted & (1 << index)) values = union(values, evaluate(a, activation, fallback));
    bind(a, activation, target, values);
  });
  for (let index = 0; index < code.body.length; index++) {
    const e = code.body[index];
    if (e.kind === "when" && isRuledOut(a, activation, e)) index += e.count;
    else evaluate(a, activation, e);
  }
}

/** TRUE or FALSE, if every call gives that for this parameter. */
function flagOf(a: Analysis, from: Activation, binding: Binding): Values | undefined {
  if (binding.position === undefined || binding.writes.length > 0) return undefined;
  const home = homeOf(from, binding);
  const cell = home.input(binding.position);
  if (!cell.values.some(isFlag)) return undefined;
  const values = a.read(cell);
  return values.length === 1 && !(home.omitted & (1 << binding.position)) ? values : undefined;
}

const isRuledOut = (a: Analysis, from: Activation, { binding, is }: Expression & { kind: "when" }): boolean =>
  flagOf(a, from, binding)?.[0] === (is ? FALSE : TRUE);

/** The activation in which `from` finds a variable. */
export function homeOf(from: Activation, binding: Binding): Activation {
  let home = from;
  while (home.code !== binding.owner) home = home.closure!.owner;
  return home;
}

export const cellOf = (from: Activation, binding: Binding): Cell => homeOf(from, binding).variable(binding.slot);

const JUST_MULTI = [MULTI];

function evaluate(a: Analysis, caller: Activation, e: Expression): Values {
  switch (e.kind) {
    case "variable":
      return a.read(cellOf(caller, e.binding));
    case "nothing":
      return NONE;
    case "data":
      return JUST_DATA;
    case "get": {
      const objects = evaluate(a, caller, e.object);
      const at = { caller, site: e.node };
      if (typeof e.key === "string") return get(a, at, objects, e.key);
      return unionOf(namesOf(a, caller, e.key), (name) => get(a, at, objects, name));
    }
    case "call": {
      const callees = evaluate(a, caller, e.callee);
      const self = e.self ? evaluate(a, caller, e.self) : NONE;
      const args = evaluateItems(a, caller, e.items, e.node);
      const direct = e.self !== undefined || (e.callee.kind === "variable" && e.callee.binding.named === true);
      const flags = e.barrier ? BARRIER : 0;
      return invoke(a, callees, { caller, site: e.node, self, args, direct, flags, barrier: e.barrier });
    }
    case "method": {
      const self = evaluate(a, caller, e.object);
      const names = namesOf(a, caller, e.key);
      const call = { caller, site: e.node, self, args: evaluateItems(a, caller, e.items, e.node), direct: true };
      return unionOf(names, (name) => callMethod(a, name, call));
    }
    case "new": {
      const callees = evaluate(a, caller, e.callee);
      const args = evaluateItems(a, caller, e.items, e.node);
      return construct(a, callees, { caller, site: e.node, self: NONE, args, direct: true });
    }
    case "assign": {
      const values = evaluate(a, caller, e.value);
      bind(a, caller, e.target, values);
      return values;
    }
    case "sequence": {
      let last = NONE;
      for (const part of e.parts) last = evaluate(a, caller, part);
      return last;
    }
    case "when":
      return isRuledOut(a, caller, e) ? NONE : evaluate(a, caller, e.value);
    case "either":
      return unionOf(e.parts, (part) => evaluate(a, caller, part));
    case "coerce":
      coerce(a, { caller, site: e.node }, evaluate(a, caller, e.value));
      return JUST_DATA;
    case "return": {
      const values = evaluate(a, caller, e.value);
      a.write(caller.result, caller.code!.async ? adopt(a, { caller, site: e.node }, values) : values);
      return NONE;
    }
    case "function":
      return [closureOf(a, caller, e.code)];
    case "object": {
      const object = allocate({ caller, site: e.node }, "object");
      defineMembers(a, caller, object, e.members);
      return [object];
    }
    case "array": {
      const array = allocate({ caller, site: e.node }, "array");
      const { list, rest } = evaluateItems(a, caller, e.items, e.node);
      list.forEach((values, index) => define(a, array, index < MOST_POSITIONS ? `${index}` : ANY, values));
      define(a, array, ANY, rest);
      return [array];
    }
    case "element": {
      const [type, props] = [evaluate(a, caller, e.type), evaluate(a, caller, e.props)];
      const isReact = a.sources.usesReact(e.node.getSourceFile());
      return isReact ? [makeElement(a, { caller, site: e.node }, type, props)] : JUST_DATA;
    }
    case "class":
      return evaluateClass(a, caller, e);
    case "global":
      return globalNamed(a, e.name);
    case "await":
      return awaitAt(a, { caller, site: e.node }, evaluate(a, caller, e.value));
    case "iterate":
      return iterate(a, { caller, site: e.node }, evaluate(a, caller, e.value));
    case "promise":
      return collection(a, { caller, site: e.node }, "promise", evaluate(a, caller, e.value));
    case "yield":
      define(a, generatorOf(caller), ANY, evaluate(a, caller, e.value));
      return union(JUST_DATA, a.read(field(generatorOf(caller), SENT)));
    case "throw": {
      const values = evaluate(a, caller, e.value);
      if (values.some((value) => value.owner)) a.gap(caller, e.node, "given away", values);
      return NONE;
    }
    case "dispose": {
      const values = evaluate(a, caller, e.value);
      callHooks(a, { caller, site: e.node }, values, ["@@dispose", "@@asyncDispose"]);
      return values;
    }
    case "import":
      return importFrom(a, { caller, site: e.node }, e.specifier, e.name);
    case "exportAll":
      inherit(a, moduleOf(a, caller).exports, evaluate(a, caller, e.from));
      return NONE;
    case "exports":
      return [moduleOf(a, caller).exports];
    case "module":
      return [moduleOf(a, caller).object];
    case "ambient":
      return ambient(a, e.name, e.node);
    case "multi":
      return JUST_MULTI;
    case "unknown":
      return JUST_UNKNOWN;
  }
}

/** The hidden property of a generator for what `next` is given. */
export const SENT = "\0sent";
/** Short arrays are tuples, whose positions are kept apart. */
const MOST_POSITIONS = 12;

function closureOf(a: Analysis, owner: Activation, code: FunctionCode): Closure {
  return owner.once(code.node, "closure", () => {
    const closure = new Closure(owner, code);
    if (!a.closures.has(code)) a.closures.set(code, []);
    a.closures.get(code)!.push(closure);
    return closure;
  });
}

/** A symbol is a key of its own; any other computed key may be any key. */
export class SymbolValue extends Value {}

function namesOf(a: Analysis, caller: Activation, key: Key): string[] {
  if (typeof key === "string") return [key];
  const values = evaluate(a, caller, key);
  const symbols = values.length > 0 && values.every((value) => value instanceof SymbolValue);
  return symbols ? values.map((symbol) => `@${symbol.id}`) : [ANY];
}

function evaluateItems(a: Analysis, caller: Activation, items: readonly Item[], site: TS.Node): Arguments {
  let args: Values[] = [];
  let rest = NONE;
  let restFrom: number | undefined;
  for (const { value, spread, flag } of items) {
    const passedOn = value.kind === "variable" ? flagOf(a, caller, value.binding) : undefined;
    const values = flag === undefined ? (passedOn ?? evaluate(a, caller, value)) : [flag ? TRUE : FALSE];
    if (restFrom !== undefined) rest = union(rest, spread ? iterate(a, { caller, site }, values) : values);
    else if (!spread) args.push(values);
    else {
      const tail = spreadArguments(a, { caller, site }, values);
      restFrom = args.length;
      rest = tail.rest;
      args = [...args, ...tail.list];
    }
  }
  return new Arguments(args, rest, restFrom);
}

/** The arguments that `...values` stands for. */
export function spreadArguments(a: Analysis, at: Place, values: Values): Arguments {
  const list: Values[] = [];
  let rest = NONE;
  for (const value of values) {
    if (!(value instanceof Thing) || value.shape !== "array") {
      rest = union(rest, iterate(a, at, [value]));
      continue;
    }
    for (const name of ownNames(a, value).filter(isIndex)) {
      const element = a.read(field(value, name));
      if (Number(name) >= MOST_POSITIONS) rest = union(rest, element);
      else list[Number(name)] = union(list[Number(name)] ?? NONE, element);
    }
    rest = union(rest, a.read(field(value, ANY)));
  }
  return new Arguments(
    Array.from(list, (element) => element ?? NONE),
    rest,
    0,
  );
}

function defineMembers(a: Analysis, caller: Activation, object: Thing, members: readonly Member[]): void {
  for (const member of members) {
    const values = evaluate(a, caller, member.value);
    if (member.kind === "spread") {
      copyProperties(a, { caller, site: member.node }, values, (name, copied) => {
        if (!member.overridden.has(name)) define(a, object, name, copied);
      });
    } else if (member.key === "__proto__") inherit(a, object, values);
    else {
      const prefix = member.kind === "getter" ? GETTER : member.kind === "setter" ? SETTER : "";
      for (const name of namesOf(a, caller, member.key)) define(a, object, prefix + name, values);
    }
  }
}

function evaluateClass(a: Analysis, caller: Activation, e: Expression & { kind: "class" }): Values {
  const constructor = closureOf(a, caller, e.code);
  const prototype = prototypeOf(a, constructor)[0] as Thing;
  if (e.parent) {
    const parents = evaluate(a, caller, e.parent);
    inherit(a, constructor, parents);
    inherit(a, prototype, get(a, { caller, site: e.code.node }, parents, "prototype"));
  }
  defineMembers(a, caller, prototype, e.methods);
  defineMembers(a, caller, constructor, e.statics);
  return [constructor];
}

function bind(a: Analysis, caller: Activation, target: Pattern, values: Values): void {
  if (target.kind === "ignore") return;
  if (target.kind === "variable") {
    const cell = cellOf(caller, target.binding);
    if (target.store) a.store(cell, values, caller, target.store);
    else a.write(cell, values);
    return;
  }
  const at = { caller, site: target.node };
  if (target.kind === "property") {
    const objects = evaluate(a, caller, target.object);
    for (const name of namesOf(a, caller, target.key)) set(a, at, objects, name, values);
  } else if (target.kind === "object") {
    for (const part of target.parts) {
      const names = namesOf(a, caller, part.key);
      bindPart(
        a,
        caller,
        part,
        values,
        unionOf(names, (name) => get(a, { caller, site: part.node }, values, name)),
      );
    }
    if (!target.rest) return;
    const rest = allocate(at, "object");
    copyProperties(a, at, values, (name, copied) => {
      if (!target.parts.some(({ key }) => key === name)) define(a, rest, name, copied);
    });
    bind(a, caller, target.rest, [rest]);
  } else {
    const elements = spreadArguments(a, at, values);
    for (const part of target.parts) bindPart(a, caller, part, values, elements.at(Number(part.key)));
    if (!target.rest) return;
    const rest = elements.from(Number(target.parts.at(-1)?.key ?? -1) + 1).all;
    bind(a, caller, target.rest, collection(a, at, "array", rest));
  }
}

function bindPart(a: Analysis, caller: Activation, part: Part, sources: Values, found: Values): void {
  const { key, fallback, target } = part;
  const always =
    found.length > 0 &&
    typeof key === "string" &&
    sources.every((source) => source instanceof Thing && source.fields.get(key)?.declared);
  bind(a, caller, target, fallback && !always ? union(found, evaluate(a, caller, fallback)) : found);
}
