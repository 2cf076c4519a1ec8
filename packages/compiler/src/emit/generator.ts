// Emits the twins that can wait in the middle of an expression, so that their sites stay where they stand: a generator
// yields, and an async function awaits.
//
//   n + f(x)   =>   n + (returned(v = call(f)(x)) ? got(yield) : v)
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { eachOwnChild } from "../ast/walk";
import type { Form, Module, Site } from "../ir/model";
import { isSite } from "../ir/sites";
import { isCounted, twinCall } from "./twin-call";

/** What is left to do after a site. `guarded`: an exception must come back to this frame. */
type Place = "inner" | "guarded" | "tail" | "last";

/** The place of `child`, given that of its parent. */
function placeOf(parent: t.Node, child: t.Node, place: Place): Place {
  if (place === "guarded") return place;
  switch (parent.type) {
    case "TryStatement":
    case "ArrayPattern":
      return "guarded";
    case "ForOfStatement":
      return child === parent.right ? "inner" : "guarded";
    case "ReturnStatement":
      return "tail";
    case "ConditionalExpression":
    case "IfStatement":
      return child === parent.test ? "inner" : place;
    case "LogicalExpression":
      return child === parent.right ? place : "inner";
    case "SequenceExpression":
      return child === parent.expressions.at(-1) ? place : "inner";
    case "BlockStatement":
      return child === parent.body.at(-1) ? place : "inner";
    case "ExpressionStatement":
      return place;
    default:
      return "inner";
  }
}

/** `wait` gives the answer for a call that is suspending. */
function emitInPlace(module: Module, form: Form, wait: (place: Place, site: Site) => t.Expression): void {
  const result = module.names.shared("v$");
  function visit(node: t.Node, place: Place): void {
    eachOwnChild(node, (child) => visit(child, placeOf(node, child, place)));
    if (!isSite(node)) return;
    const call = twinCall(node, module, form);
    const passesOn = node.site.kind === "perform" && place === "tail" && form.kind === "generator";
    if (!passesOn) form.locals.add(result);
    const check = isCounted(node) ? "returned" : "paused";
    const lowered = passesOn
      ? call
      : b.conditional(module.helpers.call(check, b.assign(b.id(result), call)), wait(place, node), b.id(result));
    Object.assign(node, { site: undefined, callee: undefined, arguments: undefined }, lowered);
  }
  visit(form.block, "last");
  if (form.locals.size > 0) form.block.body.unshift(b.declareAll(form.locals));
}

/** As the `at` of a frame. */
const AT: Record<Place, number | undefined> = { inner: undefined, guarded: 1, tail: -2, last: -1 };

export function emitGenerator(module: Module, form: Form): void {
  emitInPlace(module, form, (place, site) => {
    const at = AT[place];
    const argument = at ? module.helpers.call("stops", b.num(at)) : null;
    return b.at(site, module.helpers.call("got", { type: "YieldExpression", argument, delegate: false }));
  });
}

export function emitYielding(module: Module, form: Form): void {
  const onRun = (name: string, ...args: t.Expression[]): t.Expression =>
    b.call(b.member(b.id(form.task!), name), ...args);
  emitInPlace(module, form, (_, site) => {
    const parked: t.Expression = { type: "YieldExpression", argument: b.id(form.task!), delegate: false };
    return b.at(site, onRun("outcome", b.logical("&&", onRun("parks"), parked)));
  });
}

export function emitAsync(module: Module, form: Form): void {
  const ofTask = (name: string): t.Expression => b.member(b.id(form.task!), name);
  emitInPlace(module, form, (_, { site }) => {
    const parked: t.Expression = { type: "AwaitExpression", argument: ofTask("parked") };
    return b.call(
      ofTask("outcome"),
      b.logical("&&", b.call(ofTask("drive"), ...(site.isAwaited ? [b.bool(true)] : [])), parked),
    );
  });
}
