// Calls, by the kind of thing that is called.
import { BARRIERS } from "@effc/semantics";
import { ts } from "../typescript";
import { Activation, Arguments, argumentsOf, BARRIER, BOUND, LATE, NO_ARGUMENTS, type Call } from "./activations";
import type { Analysis } from "./analysis";
import { callBuiltinMethod, isBuiltinMethod } from "./builtins/methods";
import { resume } from "./continuations";
import { callOpaque, callOpaqueMethod } from "./foreign";
import { answerByDefault, makeRequest } from "./forms";
import { blurred, enter } from "./instances";
import { allocate, define, field, get, getOne, implicit, inherit, prototypeOf, TRAPS, type Place } from "./objects";
import { isRelevant } from "./relevance";
import { connect } from "./rows";
import {
  ANY,
  Closure,
  Continuation,
  DATA,
  isOpaque,
  JUST_DATA,
  Maker,
  MULTI,
  Native,
  NONE,
  Operation,
  Thing,
  union,
  unionOf,
} from "./values";
import type { Value, Values } from "./values";

/** With more objects than this as a receiver or an argument, a function is analysed for all of them together. */
const MOST_APART = 8;

export function invoke(a: Analysis, callees: Values, call: Call): Values {
  if (callees.length !== 1) return unionOf(callees, (one) => invokeOne(a, one, call));
  // What we took for data, such as the result of `JSON.parse`, is being called.
  if (callees[0] === DATA && !call.callback) a.gap(call.caller, call.site, "call", call.args.all);
  return invokeOne(a, callees[0], call);
}

/** Natives that are being run: a function bound to itself must not run for ever. */
const running = new Set<Value>();

function invokeOne(a: Analysis, callee: Value, call: Call): Values {
  if (callee instanceof Closure) return invokeClosure(a, callee, call);
  if (callee instanceof Operation) return makeRequest(a, callee, undefined, call);
  if (callee instanceof Maker) return makeRequest(a, callee.operation, callee.capability, call);
  if (callee instanceof Continuation) return resume(a, callee, call);
  if (running.has(callee)) return NONE;
  if (isOpaque(callee)) return callOpaque(a, callee, call);
  if (!(callee instanceof Native) && !(callee instanceof Thing && callee.shape === "proxy")) return NONE;
  running.add(callee);
  try {
    return callee instanceof Native ? callee.run(call) : invokeProxy(a, callee, call);
  } finally {
    running.delete(callee);
  }
}

function invokeProxy(a: Analysis, proxy: Thing, call: Call): Values {
  const targets = a.read(proxy.prototypes);
  const traps = get(a, call, a.read(field(proxy, TRAPS)), "apply");
  if (traps.length === 0) return invoke(a, targets, implicit(call, BARRIERS.proxy, call.self, call.args));
  const args = allocate(call, "array", "trap");
  define(a, args, ANY, call.args.all);
  return invoke(a, traps, implicit(call, BARRIERS.trap, NONE, argumentsOf(targets, call.self, [args])));
}

export function generatorOf(activation: Activation): Thing {
  const generator = allocate({ caller: activation, site: activation.code!.node }, "iterator", "own");
  generator.source = activation;
  return generator;
}

/**
 * An argument that may be one of several objects gets a call for each. Together, `task.queue.push(task)` would put
 * every task in every queue.
 */
function invokeClosure(a: Analysis, closure: Closure, call: Call): Values {
  const { list, rest, restFrom } = call.args;
  const isRecord = (value: Value): boolean => value.constructor === Thing && isRelevant(value);
  const index = list.findIndex(
    (values) => values.length > 1 && values.length <= MOST_APART && values.filter(isRecord).length > 1,
  );
  if (index < 0) return invokeWith(a, closure, call);
  const records = list[index].filter(isRecord);
  const others = list[index].filter((value) => !records.includes(value));
  return unionOf(records, (record) => {
    const isFirst = record === records[0];
    const args = new Arguments(list.with(index, isFirst ? [record, ...others] : [record]), rest, restFrom);
    return invokeWith(a, closure, { ...call, args, variant: isFirst ? call.variant : `${call.variant} ${record.id}` });
  });
}

function invokeWith(a: Analysis, closure: Closure, call: Call): Values {
  const { callee, blind } = enter(a, closure, call);
  if (closure.code.generator) return [generatorOf(callee)];
  const result = blind ? blurred(callee, a.read(callee.result)) : a.read(callee.result);
  return closure.code.async ? promiseOf(a, call, callee, result) : result;
}

export function promiseOf(a: Analysis, call: Call, callee: Activation, result: Values): Values {
  const promise = allocate(call, "promise", `${callee.id}`);
  promise.source = callee;
  a.promises.set(promise, call);
  define(a, promise, ANY, result);
  return [promise];
}

export function callMethod(a: Analysis, name: string, call: Call): Values {
  const receivers = call.self;
  const together = new Map<Value, Values>();
  const results = unionOf(receivers, (receiver) => {
    const own: Call = receivers.length === 1 ? call : { ...call, self: [receiver] };
    if (receiver === DATA || receiver === MULTI) {
      if (receivers.length === 1 || isBuiltinMethod(name)) return callOpaqueMethod(a, DATA, name, own);
      return JUST_DATA;
    }
    const methods = getOne(a, call, receiver, name);
    if (isOpaque(receiver)) {
      const attached = methods.filter((method) => !isOpaque(method));
      return union(invoke(a, attached, own), callOpaqueMethod(a, receiver, name, own));
    }
    const builtin = methods.every(isOpaque) ? callBuiltinMethod(a, receiver, name, own) : undefined;
    if (builtin) return builtin;
    if (receivers.indexOf(receiver) < MOST_APART) {
      return invoke(
        a,
        methods,
        receiver === receivers[0] ? own : { ...own, variant: `${call.variant} ${receiver.id}` },
      );
    }
    for (const method of methods) together.set(method, union(together.get(method) ?? NONE, [receiver]));
    return NONE;
  });
  if (together.size === 0) return results;
  return union(
    results,
    unionOf([...together], ([method, self]) => invoke(a, [method], { ...call, self, variant: ANY })),
  );
}

export function construct(a: Analysis, callees: Values, call: Call): Values {
  return unionOf(callees, (callee) => {
    if (!(callee instanceof Closure)) return invokeOne(a, callee, call);
    const object = allocate(call, "object", `${callee.id}`);
    inherit(a, object, prototypeOf(a, callee));
    const returned = invokeOne(a, callee, { ...call, self: [object], flags: BARRIER, barrier: BARRIERS.constructor });
    return union(
      [object],
      returned.filter((value) => value instanceof Thing),
    );
  });
}

/** A call of a callback by a built-in that effc compiles through, such as `map`. */
export function callback(call: Call, args: Arguments, self: Values = NONE, repeats = true): Call {
  const { caller, site, flags, barrier, cause } = call;
  return { caller, site, flags, barrier, cause, self, args, repeats, variant: `${call.variant}>`, callback: true };
}

/** An activation with no handler around it. */
export function newRoot(a: Analysis, { caller, site }: Place): Activation {
  const root = new Activation("later", site, caller);
  root.context = undefined;
  root.watcher = root;
  root.run = () => answerByDefault(a, root);
  a.roots.add(root);
  a.activations.push(root);
  return root;
}

/** An activation that runs later, under the handlers that are in force at this place. */
function newBound(a: Analysis, { caller, site }: Place): Activation {
  const later = new Activation("later", site, caller);
  const flags = BARRIER | LATE | BOUND;
  connect(a, { caller, site, self: NONE, args: NO_ARGUMENTS, flags, barrier: BARRIERS.eventLoop }, later);
  a.activations.push(later);
  return later;
}

export function withoutHandlers(a: Analysis, call: Call): Values {
  const { site } = call;
  const caller = call.caller.once(site, "no handlers", () => Object.assign(newRoot(a, call), { immediate: true }));
  return invoke(a, call.args.at(0), { caller, site, self: NONE, args: NO_ARGUMENTS, callback: true });
}

/** Calls `callees` from the event loop, where no handler is in force unless the program imports `effc/context`. */
export function defer(a: Analysis, at: Place, callees: Values, args = NO_ARGUMENTS, repeats = false): Values {
  if (callees.length === 0) return NONE;
  const later = at.caller.once(at.site, "later", () => (a.keepsContext ? newBound : newRoot)(a, at));
  return invoke(a, callees, { caller: later, site: at.site, self: NONE, args, repeats, callback: true });
}

/** The text of a call's argument, if it is written as a literal. */
export function literalArgument({ site, callback: indirect }: Call, index: number): string | undefined {
  const argument = !indirect && ts.isCallExpression(site) ? site.arguments[index] : undefined;
  return argument && (ts.isStringLiteralLike(argument) || ts.isNumericLiteral(argument)) ? argument.text : undefined;
}
