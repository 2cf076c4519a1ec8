// Functions and methods.
import type * as t from "@babel/types";
import { boundIn, type FunctionInfo, realParams } from "@effc/compiler";
import { evaluate } from "./expressions";
import { keyAt } from "./keys";
import { ELEMENT, EMPTY, type FunctionFact, INSIDE, OUTSIDE, type Routine, type Slot } from "./model";
import { assign } from "./patterns";
import { run } from "./statements";
import { type Site, startOf, unwritten, type Writer } from "./writer";

export function routineOf(out: Writer, node: t.Function): Routine {
  const { name, barrier, awaits } = out.analysis.functions.get(node)!;
  const kind = node.async ? (node.generator ? "async generator" : "async") : barrier ? "barrier" : "plain";
  return { name, start: startOf(node), isWritten: true, kind, awaits: awaits && node.async === true };
}

function bindParameters(site: Site, node: t.Function, fact: FunctionFact): void {
  const { out } = site;
  for (const written of realParams(node)) {
    const slot = out.slot();
    const param = written.type === "TSParameterProperty" ? written.parameter : written;
    if (param.type === "RestElement") {
      fact.rest = { from: fact.params.length, to: slot };
      assign(site, param.argument, out.holding("array", ELEMENT, slot));
      continue;
    }
    if (param !== written) for (const id of boundIn(param)) out.store(site.self, id.name, out.variable(id));
    fact.params.push(slot);
    assign(site, param, slot);
  }
}

/** A `var` that has the name of a parameter starts with its value. */
function copyParameters(out: Writer, { scope, node }: FunctionInfo): void {
  const body = out.analysis.scopes.get((node as t.Function).body);
  if (!body || body === scope) return;
  for (const [name, param] of scope.bindings) {
    if (body.bindings.has(name)) out.flow(out.slotOf(param), out.slotOf(body.bindings.get(name)));
  }
}

/** In sloppy mode the elements of `arguments` are the parameters themselves, and its `callee` is the function. */
function exposeArguments(out: Writer, fn: FunctionInfo, fact: FunctionFact): void {
  if (!fn.strict) {
    for (const binding of fn.scope.bindings.values())
      if (binding.kind === "param" || binding.name === "arguments") out.share(out.slotOf(binding));
    out.escape(fact.to);
  }
  if (fact.rest) out.flow(OUTSIDE, fact.rest.to);
  fact.rest = { from: 0, to: OUTSIDE };
}

/** A generator gives an object that holds its body, which runs for whoever iterates. It starts with the maker's handlers. */
function makeGenerator(site: Site, node: t.Function, fact: FunctionFact): void {
  const { out } = site;
  const { caller: routine, yields: result } = site;
  const body = out.fill((to) => ({ kind: "function", to, routine, isConstructor: false, self: OUTSIDE, params: [], result }));
  fact.routine = unwritten(routine.name, node);
  out.call(fact.routine, body, EMPTY);
  const made = out.holding("generator", INSIDE, body);
  out.add({ kind: "copy", object: made, from: out.load(fact.to, "prototype") });
  out.flow(made, fact.result);
}

/** `given` is what a class's constructor shares with its fields. */
export function functionValue(outer: Site, node: t.Function, given?: Pick<FunctionFact, "to" | "self" | "routine" | "methods">): Slot {
  const { out } = outer;
  const fn = out.analysis.functions.get(node)!;
  const isArrow = node.type === "ArrowFunctionExpression";
  const { to, self, routine } = given ?? { to: out.slot(), self: out.slot(), routine: routineOf(out, node) };
  const isConstructor = !!given || node.type.startsWith("Function");
  const fact: FunctionFact = { kind: "function", to, routine, isConstructor, self, params: [], result: out.slot() };
  out.add(Object.assign(fact, given));

  const result = node.generator ? OUTSIDE : node.async ? out.slot() : fact.result;
  const yields = node.generator ? out.slot() : OUTSIDE;
  const site: Site = { ...outer, caller: routine, result, yields, ...(!isArrow && { self, owner: { value: to, result } }) };
  if (node.generator) makeGenerator(site, node, fact);
  else if (node.async) out.flow(out.holding("promise", INSIDE, result), fact.result);
  if (!isArrow) out.receivers.push(self);
  if (!fn.strict && !isArrow) out.flow(OUTSIDE, self);
  if (node.type === "FunctionExpression" && node.id) out.flow(to, out.variable(node.id));
  bindParameters(site, node, fact);
  copyParameters(out, fn);
  if (node.body.type === "BlockStatement") run(site, node.body);
  else out.flow(evaluate(site, node.body, true), result);
  // A function keeps its scopes if an `eval` or a `var` can reach its `arguments`.
  if (!isArrow && (fn.uses.has("arguments") || fn.keepsScopes)) exposeArguments(out, fn, fact);
  return to;
}

/** A method or an accessor of `object`. */
export function defineMember(site: Site, node: t.ObjectMethod | t.ClassMethod | t.ClassPrivateMethod, object: Slot): void {
  const key = keyAt(site, node);
  const from = functionValue(site, node);
  if ((node.kind === "get" || node.kind === "set") && key !== undefined)
    site.out.add({ kind: node.kind, object, key, from });
  else site.out.store(object, key, from);
}
