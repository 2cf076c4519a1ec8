// Makes a random program from a seed. Every value is a small integer, and every name is declared once.
// print-nodes.mjs shows what each kind of node means in JavaScript.
import { call, expression, lambda, leaf, named, perform } from "./generate/code.mjs";
import { handle, handleWith } from "./generate/handlers.mjs";
import { HAZARDS, lateConstant, loopWithClosure, privateClass } from "./generate/hazards.mjs";
import { declareModule } from "./generate/module.mjs";
import { EMPTY_SCOPE, log, mix, run } from "./generate/nodes.mjs";
import { Random } from "./generate/random.mjs";
import { chooseShadows } from "./generate/shadow.mjs";

/**
 * Programs differ in kind too, since an optimiser only gets far where nothing is hidden from it. A first-order program
 * has the shape that it does most with: top-level functions without closures, under handlers that are written out.
 */
function chooseStyle(g) {
  const firstOrder = g.chance(0.5);
  const opacity = firstOrder ? 0 : g.oneOf([0, 0, 0.3, 1]);
  const uses = {};
  const decide = (odds, features) => features.forEach((feature) => (uses[feature] = g.chance(odds) ? 1 : 0));
  const richness = opacity > 0 ? 0.7 : g.oneOf([0.15, 0.6]);
  decide(firstOrder ? 0 : richness, ["shallow", "mask", "getter", "callback", "closure"]);
  decide(firstOrder ? 0.3 : richness, ["stash", "log", "unknown", "wrapper"]);
  decide(firstOrder ? 0.45 : richness, ["try"]);
  decide(0.6, ["multi", "late"]);
  decide(0.8, ["control"]);
  decide(0.04, HAZARDS);
  if (g.chance(0.75)) uses[g.oneOf(HAZARDS)] = 1;
  decide(uses.slot ? 0.7 : 0.2, ["modules"]);
  return { firstOrder, opacity, uses, effects: firstOrder && g.chance(0.6) ? ["A"] : ["A", "B"] };
}

/** The effects of the handlers around the program's core, from the outside in. */
function chooseNesting(g, scope) {
  const deeper = g.firstOrder ? [] : [["A", "B", "A"], ["B", "A", "B"]];
  const effects = g.effects.length === 1 ? g.effects : g.oneOf([["A", "B"], ["B", "A"], ...deeper]);
  // With a handler on either side, a hook shows whether a clause ran outside its own.
  return scope.hooks.length > 0 ? ["C", ...effects, "C"] : effects;
}

/** The handlers and their core, which calls the latest function. */
function handled(g, scope) {
  const core = (own) =>
    mix(call(g, own, leaf(g, own), own.functions.at(-1)), expression(g, own, g.firstOrder ? 1 : 3));
  const coreDepth = g.firstOrder ? g.below(2) : 3;
  const nest = ([effect, ...rest]) => (own) =>
    effect ? handle(g, own, rest.length > 0 ? 0 : coreDepth, effect, nest(rest)) : core(own);
  return nest(chooseNesting(g, scope))(scope);
}

/** `handled`, somewhere that gives names another meaning than they have in the functions that it calls. */
function situated(g, scope) {
  const { uses } = g;
  const within = (body) => ({ type: "immediate", body });
  const inLoop = () => {
    const rounds = loopWithClosure(g, scope, (own) => [run(log(handled(g, own)))]);
    return within({ ...lambda(g, scope, 0, []), block: [rounds] });
  };
  return g.weighted([
    [0.1, () => handled(g, scope)],
    [uses.private, () => privateClass(g, scope, (outer) => privateClass(g, outer, (own) => {
      return handled(g, { ...own, functions: outer.functions });
    }))],
    [uses.forHead, inLoop],
    [uses.shadow, () => within(lambda(g, scope, 1, [], (own) => handled(g, own)))],
    [uses.template, () => mix(handled(g, scope), handled(g, scope))],
  ]);
}

/** A run as the module loads, before its late declarations: written in place, or in a function that is called. */
function earlyRun(g, scope) {
  const attempt = (argument) => [{ type: "try", block: [run(log(argument))], handler: [] }];
  if (g.chance(0.2)) return { declarations: [], block: attempt(handled(g, scope)) };
  // Nothing but the function mentions this constant, so every mention of it may stand below its declaration.
  const constant = lateConstant(g);
  const own = { ...scope, lateConstants: [constant.name] };
  const request = (inner) => perform(g, inner, leaf(g, inner));
  const first = () => mix(log(handleWith(g, own, "plain", request)), handled(g, own));
  const entry = named(g, scope, 0, { name: g.name("f"), form: "function", first });
  return { declarations: [constant, entry], block: attempt(call(g, scope, leaf(g, scope), entry.name)) };
}

/** At the end a slot may still hold a capability, whose handler is gone by then. */
function thenAskingSlot(result, { slots: [slot] }) {
  const argument = { type: "number", value: 0 };
  return slot ? mix(log(result), { type: "perform", target: slot.name, operation: "get", argument }) : result;
}

export function generate(seed) {
  const g = new Random(seed);
  Object.assign(g, chooseStyle(g));
  const [exported, shared] = [g.name("exported"), g.name("shared")];
  const library = g.uses.modules
    ? declareModule(g, { ...EMPTY_SCOPE, variables: [exported] }, true)
    : { declarations: [], scope: EMPTY_SCOPE };
  const constants = g.uses.modules ? [exported] : [];
  const { declarations, scope } = declareModule(g, { ...library.scope, variables: [shared], constants }, false);
  const early = g.uses.uninitialised ? earlyRun(g, scope) : { declarations: [], block: [] };
  const result = thenAskingSlot(situated(g, scope), scope);
  const program = {
    type: "function",
    firstOrder: g.firstOrder,
    modules: Boolean(g.uses.modules),
    // Function declarations then stand below everything that they mention, and may still run before it.
    hoisting: g.chance(0.7),
    parameters: [],
    locals: [exported, shared],
    declarations: [...library.declarations, ...declarations, ...early.declarations],
    block: early.block,
    result: g.uses.stash ? mix(result, { type: "unstash", argument: leaf(g, scope) }) : result,
  };
  return { ...program, spellings: g.uses.shadow ? chooseShadows(g, program) : {} };
}
