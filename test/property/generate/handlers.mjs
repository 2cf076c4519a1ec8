// Clauses, the objects that hold them, and `handle`.
import { EFFECTS } from "../tree.mjs";
import { expression, lambda, leaf, perform } from "./code.mjs";
import { hazard } from "./hazards.mjs";
import { mix, withCapability } from "./nodes.mjs";

function controlResult(g, scope, multi) {
  const { uses } = g;
  const value = () => expression(g, { ...scope, resume: undefined }, g.below(2));
  const resume = (method) => ({ type: "resume", name: scope.resume, method, argument: value() });
  return g.weighted([
    [4, resume],
    [0.5, value],
    [2 * uses.late, () => mix(resume(), value())],
    [1, () => ({ type: "choose", test: value(), left: resume(), right: value() })],
    [multi ? 12 * uses.multi : 0.2, () => mix(resume(), resume())],
    [uses.try / 2, () => resume("throw")],
    [uses.try / 2, () => mix(resume("discard"), value())],
    [3 * uses.stash, () => ({ type: "stash", name: scope.resume })],
    [30 * uses.cell, () => mix({ type: "borrow" }, resume())],
    [uses.late, () => expression(g, scope, 2)],
  ]);
}

/** A `handle` of `A` whose clauses are written out, and are all of one kind. */
export function handleWith(g, scope, kind, result) {
  const node = handle(g, { ...scope, providers: [] }, 0, "A", result);
  return { ...node, clauses: clauses(g, scope, "A", { complete: true, kind }) };
}

/** Calls a helper method under a handler of the clause's own, which captures it. */
function shelteredHelp(g, scope) {
  const help = (own) => ({ type: "help", name: g.oneOf(scope.self.helpers), argument: leaf(g, own) });
  return handleWith(g, scope, "control", help);
}

function chooseKind(g, effect, self) {
  const { control, cell, list } = g.uses;
  // Getters, `valueOf` and replaced built-ins perform `C`, and nothing can be captured through those.
  const captures = effect === "C" ? 0 : cell || list ? 30 : 6 * control;
  return g.weighted([[self ? 12 : 3, () => "plain"], [0.8, () => "abort"], [captures, () => "control"]]);
}

function clause(g, outer, effect, operation, self, kind = chooseKind(g, effect, self)) {
  const depth = g.oneOf([0, 0, 1, g.firstOrder ? 0 : 2]);
  const parameters = [g.name("v")];
  const made = (body, more) => ({ type: "clause", operation, kind, body, ...more });
  if (kind === "control") {
    const resume = g.name("resume");
    const scope = { ...outer, resume: g.chance(0.2) ? resume : undefined };
    const result = (own) => controlResult(g, { ...own, resume }, EFFECTS[effect][operation] === "multi");
    return made(lambda(g, scope, depth, parameters, result), { resume });
  }
  // The smaller a clause, the likelier it is to be inlined.
  if (!self && outer.hooks.length + outer.lateConstants.length > 0 && g.chance(0.7)) {
    return made(lambda(g, outer, 0, parameters, (own) => hazard(g, own, 0, () => leaf(g, own))));
  }
  if (kind === "abort" || !self) return made(lambda(g, outer, depth, parameters));
  const result = g.chance(0.4) ? (own) => shelteredHelp(g, own) : undefined;
  return made(lambda(g, { ...outer, self }, depth, parameters, result), { method: true });
}

function helper(g, outer, field) {
  const scope = { ...outer, handled: ["A"], self: { field, helpers: [] } };
  const body = lambda(g, scope, g.below(2), [g.name("n")], (own) => perform(g, own, expression(g, own, 0)));
  return { type: "helper", name: g.name("help"), body };
}

/** A clauses object. With a `field` it keeps state there, and its plain clauses and helpers are methods. */
export function clauses(g, scope, effect, { complete, field, kind }) {
  const helpers = field ? [helper(g, scope, field)] : [];
  const self = field && { field, helpers: helpers.map(({ name }) => name) };
  const operations = Object.keys(EFFECTS[effect]).filter(() => complete || g.chance(0.85));
  return {
    type: "clauses",
    field,
    helpers,
    members: operations.map((operation) => clause(g, scope, effect, operation, self, kind)),
    onReturn: g.chance(0.3) ? lambda(g, scope, g.below(2), [g.name("r")]) : undefined,
  };
}

/** A handler that is declared once and used by name: a `const`, a class, or a function that wraps `handle`. */
export function provider(g, scope, effect, form) {
  const field = form === "class" ? g.oneOf(["state", "#state"]) : g.chance(g.uses.object * 0.6) ? "state" : undefined;
  const name = g.name(form === "class" ? "Handler" : "handler");
  return { type: "provider", name, form, effect, clauses: clauses(g, scope, effect, { complete: true, field }) };
}

/** With `result`, which makes the body's result, it is one of the handlers that the program relies on. */
export function handle(g, scope, depth, effect, result) {
  const capability = g.name("cap");
  const body = lambda(g, withCapability(scope, effect, capability), depth, [], result);
  const node = { type: "handle", effect, capability, body, opaqueBody: g.chance(g.opacity / 2) };
  const providers = scope.providers.filter((each) => each.effect === effect);
  if (providers.length > 0 && g.chance(0.7)) {
    const { name, form } = g.oneOf(providers);
    return { ...node, name, form };
  }
  // Handlers inside a method have no state of their own, which keeps the nesting finite.
  const field = !scope.self && g.chance(g.uses.object * (result ? 0.8 : 0.2)) ? "state" : undefined;
  return {
    ...node,
    shallow: g.chance(g.uses.shallow * (result ? 0.2 : 0.5)),
    opaqueClauses: g.chance(g.opacity),
    clauses: clauses(g, scope, effect, { complete: Boolean(result), field }),
  };
}
