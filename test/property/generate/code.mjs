// Expressions, statements and functions. `g` is the program's `Random`, with its style: see generate.mjs.
import { EFFECTS } from "../tree.mjs";
import { handle } from "./handlers.mjs";
import { hazard, hazardousStatements, loopWithClosure } from "./hazards.mjs";
import { adding, mix, read, run, withCapability, withTarget } from "./nodes.mjs";

export function leaf(g, scope) {
  const names = [...scope.variables, ...scope.constants];
  return names.length > 0 && g.chance(0.7) ? read(g.oneOf(names)) : { type: "number", value: g.below(10) };
}

/** Mostly to a near variable: one that a closure assigns is a cell, which few optimisations handle. */
export const assign = (g, { variables }, argument) =>
  ({ type: "assign", name: g.oneOf(g.chance(0.7) ? variables.slice(-2) : variables), argument });

const target = (g, scope, effect) => (g.chance(0.6) ? effect : g.oneOf([effect, ...scope.targets[effect]]));

/** Mostly of an effect that is likely to be handled, since an unhandled request ends the run early. */
export function perform(g, scope, argument) {
  const stray = g.chance(0.02);
  if (scope.handled.length === 0 && !stray) return argument;
  const effect = g.oneOf(stray ? Object.keys(EFFECTS) : scope.handled);
  const operation = g.oneOf(Object.keys(EFFECTS[effect]));
  return { type: "perform", target: target(g, scope, effect), operation, argument };
}

export const call = (g, scope, argument, name = g.oneOf(scope.functions)) =>
  ({ type: "call", name, argument, target: target(g, scope, "A"), hidden: g.chance(g.uses.unknown * 0.4) });

function mask(g, scope, depth) {
  const effect = g.oneOf(scope.handled);
  const handled = scope.handled.toSpliced(scope.handled.indexOf(effect), 1);
  return { type: "mask", effect, body: lambda(g, { ...scope, handled }, depth, []) };
}

export function expression(g, scope, depth) {
  const inner = () => (depth > 0 ? expression(g, scope, depth - 1 - g.below(2)) : leaf(g, scope));
  const special = g.chance(0.3) && hazard(g, scope, depth, inner);
  if (special) return special;
  if (depth <= 0) return g.chance(0.25) ? perform(g, scope, inner()) : inner();
  const { uses } = g;
  const isReadyToCall = g.effects.every((effect) => scope.handled.includes(effect));
  return g.weighted([
    [1, () => leaf(g, scope)],
    [4, () => mix(inner(), inner())],
    [1, () => ({ type: "choose", test: inner(), left: inner(), right: inner() })],
    [scope.variables.length && 2, () => assign(g, scope, inner())],
    [uses.log, () => ({ type: "log", argument: inner() })],
    [4, () => perform(g, scope, inner())],
    [scope.variables.length && 1, () => perform(g, scope, assign(g, scope, inner()))],
    [scope.functions.length && (isReadyToCall ? 4 : 0.2), () => call(g, scope, inner())],
    [g.firstOrder ? 0.2 : 1.5, () => handle(g, scope, depth - 1, g.oneOf(["A", "B"]))],
    [uses.mask * scope.handled.length, () => mask(g, scope, depth - 1)],
    [uses.getter / 2, () => ({ type: "getter", body: lambda(g, { ...scope, self: undefined }, depth - 1, []) })],
    [uses.callback, () => ({ type: "reduce", body: lambda(g, scope, depth - 1, [g.name("sum"), g.name("item")]) })],
    [uses.stash, () => ({ type: "unstash", argument: inner() })],
    [scope.resume && 3, () => ({ type: "resume", name: scope.resume, argument: inner() })],
  ]);
}

/** `make` gives the statements of the body, in their scope. */
export function loop(g, scope, make) {
  const name = g.name("i");
  const inner = adding(adding(scope, "constants", name), "loops", name);
  return { type: "for", name, of: g.chance(0.4), count: 1 + g.below(3), declarations: [], block: make(inner) };
}

const block = (g, scope, depth) => g.some(2, () => statement(g, scope, depth));

function statement(g, scope, depth) {
  const value = () => expression(g, scope, Math.min(depth, 2));
  const guarded = (jump) => ({ type: "if", test: value(), consequent: [jump], alternate: [] });
  const nested = (inner = scope) => block(g, inner, depth - 1);
  const attempt = () => {
    const parts = g.oneOf([["handler"], ["finaliser"], ["handler", "finaliser"]]);
    const body = [...nested(), run(perform(g, scope, leaf(g, scope)))];
    return { type: "try", block: body, ...Object.fromEntries(parts.map((part) => [part, nested()])) };
  };
  return g.weighted([
    [2, () => run(value())],
    [scope.variables.length && 4, () => run(assign(g, scope, value()))],
    [depth > 0, () => ({ type: "if", test: value(), consequent: nested(), alternate: nested() })],
    [depth > 0 && 2, () => loop(g, scope, nested)],
    [depth > 0 && g.uses.forHead, () => loopWithClosure(g, scope, nested)],
    [depth > 0 && 6 * g.uses.try, attempt],
    [0.5, () => guarded({ type: "return", argument: value() })],
    [0.4 * g.uses.try, () => guarded({ type: "throw", argument: value() })],
    [scope.loops.length, () => guarded({ type: g.oneOf(["break", "continue"]), name: g.oneOf(scope.loops) })],
  ]);
}

/** `parameters` are the numeric ones: a capability or a continuation is already in `outer`. */
export function lambda(g, outer, depth, parameters, result = (scope) => expression(g, scope, depth)) {
  const locals = g.some(depth > 0 ? 2 : 0, () => g.name("x"));
  let scope = { ...adding(outer, "variables", ...parameters, ...locals), loops: [] };
  const closures = g.some(depth > 1 ? g.uses.closure : 0, () => named(g, scope, depth - 1));
  scope = adding(scope, "functions", ...closures.map(({ name }) => name));
  const aliases = g.some(depth > 0 ? g.uses.alias : 0, () =>
    ({ type: "alias", name: g.name("alias"), target: g.oneOf(["A", ...scope.targets.A.filter(isCapability)]) }));
  for (const { name } of aliases) scope = withTarget(scope, "A", name);
  const rest = () => block(g, scope, Math.max(depth - 1, g.below(2)));
  const statements = depth > 0 ? [...hazardousStatements(g, scope, locals), ...rest()] : [];
  // A wrong local shows only if something reads it late.
  const observe = (left, name) => (g.chance(0.5) ? mix(left, read(name)) : left);
  const last = locals.reduce(observe, result(scope));
  const declarations = [...closures, ...aliases];
  return { type: "function", parameters, locals, declarations, block: statements, result: last };
}

const isCapability = (name) => name.startsWith("cap");

/**
 * A function of a number and a capability. One with `peers` is recursive: it calls one of them, and counts down a third
 * parameter. `first` makes an expression for it to begin its result with.
 */
export function named(g, outer, depth, { name = g.name("g"), form = "const", peers, first } = {}) {
  const capability = g.name("cap");
  const recur = (scope) => ({ type: "recur", name: g.oneOf(peers), capability, argument: expression(g, scope, 1) });
  const rest = (scope) => {
    if (!peers) return expression(g, scope, depth);
    return g.chance(0.5) ? recur(scope) : mix(expression(g, scope, 1), recur(scope));
  };
  const result = (scope) => (first ? mix(first(scope), rest(scope)) : rest(scope));
  const body = lambda(g, withCapability(outer, "A", capability), depth, [g.name("n")], result);
  return { type: "named", name, form, capability, recursive: Boolean(peers), body };
}
