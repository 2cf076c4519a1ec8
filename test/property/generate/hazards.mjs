// The constructs that go wrong when a compiler moves or copies code and trusts too much: that a name means the same
// everywhere and always, that an operator or a built-in runs no user code, or that a copy is as good as the original.
import { LIST_METHODS } from "../tree.mjs";
import { assign, call, lambda, leaf, loop, named, perform } from "./code.mjs";
import { adding, log, mix, read, run } from "./nodes.mjs";

/** Every such construct has a switch in `g.uses`. */
export const HAZARDS = [
  "uninitialised", "alias", "slot", "shadow", "private", "builtIn", "conversion", "template", "forHead", "object",
  "list", "cell",
];

function rebind(g, scope, slot, argument) {
  const capabilities = scope.targets.A.filter((name) => name.startsWith("cap"));
  const target = g.oneOf(slot.holds === "target" ? [...slot.choices, ...capabilities] : slot.choices);
  return { type: "rebind", name: slot.name, target, bySetter: slot.inLibrary, argument };
}

const useSlot = (g, scope, { holds, name }, argument) =>
  holds === "target" ? { type: "perform", target: name, operation: "get", argument } : call(g, scope, argument, name);

/** The callback suspends, and changes the list that is being walked. */
function walk(g, scope, depth) {
  const change = (own) => ({ type: g.oneOf(["store", "store", "pop"]), argument: perform(g, own, leaf(g, own)) });
  const body = lambda(g, scope, depth - 1, [g.name("item")], change);
  return { type: "walk", method: g.oneOf([...LIST_METHODS, "flatMap", "flatMap", "flatMap"]), body };
}

export const lateConstant = (g) => ({ type: "lateConstant", name: g.name("late"), value: g.below(10), late: true });

/** A constant that may not be ready, on a branch that may not be taken. */
function lateRead(g, scope) {
  const left = mix({ type: "constant", name: g.oneOf(scope.lateConstants) }, leaf(g, scope));
  return { type: "choose", test: leaf(g, scope), left, right: leaf(g, scope) };
}

/** An expression with a hazard, if the program has any that fits here. `inner` makes an operand. */
export function hazard(g, scope, depth, inner) {
  const { self, slots, hooks } = scope;
  const trigger = ({ name, kind }) => ({ type: "trigger", name, kind });
  const field = () => ({ type: "field", field: self.field });
  return g.weighted([
    [scope.lateConstants.length, () => lateRead(g, scope)],
    [slots.length, () => rebind(g, scope, g.oneOf(slots), inner())],
    [slots.length && scope.handled.includes("A"), () => useSlot(g, scope, g.oneOf(slots), inner())],
    [hooks.length, () => trigger(g.oneOf(hooks))],
    [g.uses.template, () => ({ type: "template", argument: inner() })],
    [g.uses.list && depth > 0 && scope.handled.length > 0, () => walk(g, scope, depth)],
    [scope.secret && 1, () => ({ type: "secret", name: scope.secret })],
    [self && 1, field],
    [self && 2, () => ({ type: "setField", field: self.field, argument: mix(field(), inner()) })],
    [self?.helpers.length && scope.handled.includes("A"), () =>
      ({ type: "help", name: g.oneOf(self.helpers), argument: inner() })],
  ]);
}

/** Statements for the start of a function, whose hazard takes several steps that chance would seldom line up. */
export function hazardousStatements(g, scope, locals) {
  if (!scope.handled.includes("A") || g.chance(0.4)) return [];
  const changeInLoop = (slot) => {
    const [before, after] = g.chance(0.5) ? slot.choices : slot.choices.toReversed();
    const change = (target) => run({ ...rebind(g, scope, slot, leaf(g, scope)), target });
    const rounds = loop(g, scope, (own) => [run(log(useSlot(g, own, slot, leaf(g, own)))), change(after)]);
    return [change(before), { ...rounds, count: 2 }];
  };
  const lendCell = (name) => [
    run({ type: "lend", body: lambda(g, scope, 0, [], (own) => assign(g, { variables: [name] }, leaf(g, own))) }),
    run({ type: "perform", target: "A", operation: "pick", argument: leaf(g, scope) }),
    run(log(read(name))),
  ];
  const made = g.weighted([
    [scope.slots.length, () => changeInLoop(g.oneOf(scope.slots))],
    [g.uses.list, () => [run(log(walk(g, scope, 1)))]],
    [g.uses.cell && locals.length, () => lendCell(g.oneOf(locals))],
  ]);
  return made ?? [];
}

/** `for (let i = 0, g = () => i; ...)`, whose closure keeps the first binding of `i`. */
export function loopWithClosure(g, scope, make) {
  const name = g.name("i");
  const head = adding(scope, "constants", name);
  const closure = named(g, head, 0, { first: (own) => perform(g, own, read(name)) });
  const block = make(adding(adding(head, "functions", closure.name), "loops", name));
  return { type: "for", name, count: 2, declarations: [closure], block };
}

/** A class with a `#secret`, and a closure that reads it. `make` gives the result, where that closure is in scope. */
export function privateClass(g, outer, make) {
  const name = g.name("Class");
  const scope = { ...outer, self: undefined, secret: name };
  const closure = named(g, scope, 0, { first: (own) => perform(g, own, { type: "secret", name }) });
  const body = lambda(g, scope, 0, [], (own) => make(adding(own, "functions", closure.name)));
  return { type: "class", name, value: g.below(10), body: { ...body, declarations: [closure] } };
}

/** Code that runs where no call is written, or where a built-in seems to be called. */
export function hook(g, scope, kind) {
  const request = (own) => ({ type: "perform", target: "C", operation: "get", argument: leaf(g, own) });
  const mayMeetBarrier = kind !== "builtIn" && g.chance(0.2);
  const result = (own) => (mayMeetBarrier ? perform(g, { ...own, handled: ["A"] }, request(own)) : request(own));
  return { type: "hook", name: g.name("hook"), kind, body: lambda(g, scope, 0, [], result) };
}
