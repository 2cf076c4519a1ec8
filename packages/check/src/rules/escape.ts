// `escape`: a capability outlives its handler, or a clause that needs its `handle` is reached after that has ended.
import type TS from "typescript";
import type { Step } from "../findings";
import { ASYNC, BOUND, callersOf, LATE, reachable } from "../flow/activations";
import type { Activation, Entry, Frame, Link } from "../flow/activations";
import type { Analysis, Store } from "../flow/analysis";
import { INPUTS, isPromise } from "../flow/objects";
import { ANY, Foreign, type Capability, type Thing, type Value, type Values } from "../flow/values";
import { messages, type Message } from "../messages";
import { isModel } from "../std";
import type { Expression } from "../syntax/ir";
import { excerpt } from "../syntax/nodes";
import { ts } from "../typescript";
import { labelOf } from "./captures";
import { descend, originsOf, pathToPerform, stepsOf, stepsTo } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";

export function findEscapes(context: Context): void {
  const stores = new Map<Value, Store[]>();
  for (const store of context.a.stores) {
    for (const value of store.values) (stores.get(value) ?? stores.set(value, []).get(value)!).push(store);
  }
  const escaped = new Set(context.captures.capabilities.filter((one) => findLeaks(context, one, stores)));
  findLateUses(context, escaped);
  findLateClauses(context);
}

/** Several levels of a recursion share this frame, so one level's capability looks like another's. */
function isRecursive(frame: Frame): boolean {
  let up = frame.creator;
  while (up && !up.merged) up = up.creator;
  return up !== undefined && reachable<Activation>(frame, callersOf).has(frame);
}

const handlerStep = ({ frame }: Capability): Step => ({ node: frame.site, text: "makes the capability" });

function findLeaks({ a, captures, findings }: Context, capability: Capability, stores: Map<Value, Store[]>): boolean {
  const { frame } = capability;
  const holding = captures.holding(capability);
  const holds = (values: Values): boolean => values.some((value) => holding.has(value));
  const label = labelOf(capability);
  // A library may keep a capability for a while and know what it does. A use that comes too late is still found.
  const inLibrary = (node: TS.Node): boolean => a.sources.isLibrary(node.getSourceFile());
  let found = false;
  const report = (message: Message, node: TS.Node, steps: Step[]): void => {
    found = true;
    findings.add(message, node, [...stepsTo(frame.creator!).slice(-3), handlerStep(capability), ...steps]);
  };

  for (const { cell, writer, site, container } of new Set([...holding].flatMap((value) => stores.get(value) ?? []))) {
    if (inLibrary(site) || (container instanceof Foreign && container.path.includes("()"))) continue;
    if (!captures.isInside(frame, writer) || captures.isInside(frame, cell.owner)) continue;
    const name = ts.isBinaryExpression(site) ? excerpt(site.left) : excerpt(site);
    const message = container ? messages.escapeInContainer(label) : messages.escapeInVariable(label, name);
    report(message, site, [...stepsTo(writer, frame), { node: site, text: "stores it" }]);
  }
  if (isRecursive(frame)) return found;

  if (!found && holds(frame.result.values)) {
    const site = returnOf(a, frame, holds);
    report(messages.escapeInResult(label), site, site === frame.site ? [] : [{ node: site, text: "returns it" }]);
  }
  for (const entry of frame.row) {
    // A handler that only hands it back, as a choice between closures does, has not let it out.
    if (!entry.payload.some((cell) => holds(cell.values)) || holds(entry.answer.values)) continue;
    const isHandled = (other: Frame): boolean =>
      [...other.handled.keys()].some(({ payload }) => payload === entry.payload);
    const path =
      entry.operation.hasDefault && !a.frames.some(isHandled) ? undefined : pathToPerform(entry.links, isCertain);
    if (!path || inLibrary(path.at(-1)!.site)) continue;
    report(messages.escapeInPayload(label, entry.operation.label), path.at(-1)!.site, stepsOf(path));
  }
  return found;
}

/** The body's `return` that gives the capability away, if we can tell which; otherwise the `handle`. */
function returnOf(a: Analysis, frame: Frame, holds: (values: Values) => boolean): TS.Node {
  const body = frame.body.calls.find(({ callee }) => holds(callee.result.values))?.callee.code;
  const returns = body?.body.filter(
    (e): e is Expression & { node: TS.Node } =>
      e.kind === "return" && e.value.kind !== "data" && e.value.kind !== "nothing",
  );
  return returns?.length === 1 && !a.sources.isLibrary(body!.node.getSourceFile()) ? returns[0].node : frame.site;
}

/** A request for a capability that reaches a root has not met its handler. */
function findLateUses({ a, findings, options }: Context, escaped: Set<Capability>): void {
  for (const root of a.roots) {
    const isLater = root.kind === "later" && !root.immediate;
    for (const { capability, links, operation } of root.row) {
      if (!capability || escaped.has(capability)) continue;
      const message = (isLater ? messages.escapeLater : messages.escapeByUse)(labelOf(capability));
      for (const link of links) {
        const path = pathToPerform([link], isCertain);
        const doubtful = !path && options.strict && pathToPerform([link]);
        if (path) findings.add(message, link.site, [handlerStep(capability), ...stepsOf(path)]);
        else if (doubtful) findings.add(messages.maybeUnhandled(operation.label), link.site, stepsOf(doubtful));
      }
    }
  }
}

/** The promises that are waited for, given that `roots` are. */
function waitedFor(roots: Iterable<Value>): Set<Value> {
  const all = new Set([...roots].filter(isPromise));
  for (const { fields } of all) {
    for (const name of [ANY, INPUTS])
      for (const inner of fields.get(name)?.values.filter(isPromise) ?? []) all.add(inner);
  }
  return all;
}

/** Its body can be suspended, as by `wait`, and hands no promise on, so it may outlast the async calls in it. */
function outlastsAwaits({ row, returned }: Frame): boolean {
  const suspends = ({ operation, flags }: Entry): boolean =>
    !(flags & ASYNC) && (operation.suspends || (operation.name === "suspend" && isOfModel(operation.owner)));
  return row.some(suspends) && !returned.values.some(isPromise);
}

const isOfModel = (owner: Activation | undefined): boolean =>
  owner !== undefined && isModel(owner.site.getSourceFile());

function findLateClauses({ a, findings, options }: Context): void {
  const late = a.frames.flatMap((frame) =>
    [...frame.handled]
      .filter(([entry, kinds]) => entry.flags & (LATE | BOUND) && (entry.capability || !kinds.has("plain")))
      .map(([entry, kinds]) => ({ frame, entry, kinds })),
  );
  if (late.length === 0) return;
  const made = a.activations.flatMap(({ memo }) => [...memo.values()] as Value[]).filter(isPromise);
  const awaited = waitedFor([
    ...made.filter((promise) => promise.awaited),
    ...[...a.gaps.values()].flatMap((gap) => gap.values),
  ]);
  const bySource = new Map<Activation, Thing[]>();
  for (const promise of a.promises.keys())
    bySource.set(promise.source!, [...(bySource.get(promise.source!) ?? []), promise]);

  for (const { frame, entry, kinds } of late) {
    const { label } = entry.operation;
    const handler = { node: frame.site, text: `handles ${label}` };
    const returned = waitedFor(frame.body.result.values);
    const floats = ({ edge, from }: Link): boolean => {
      const promise =
        edge &&
        bySource
          .get(edge.callee)
          ?.find((one) => one.owner === edge.call.caller && a.promises.get(one)!.site === edge.call.site);
      return promise !== undefined && (from!.flags & LATE) !== 0 && !awaited.has(promise) && !returned.has(promise);
    };
    let found = false;
    const isPlain = kinds.has("plain") || kinds.size === 0;
    for (const [link, path] of isPlain && entry.flags & BOUND ? [] : descend(entry.links, isCertain)) {
      const below = floats(link) && pathToPerform(link.from!.links, isCertain);
      // Under `handle`, a control clause has been reported as a barrier. An async call may outlive its fiber.
      if (!below || (kinds.has("control") && frame.form !== "handleAsync") || (isPlain && !entry.capability)) continue;
      found = true;
      const what = entry.capability ? labelOf(entry.capability) : `The clause for ${label}`;
      findings.add(messages.escapeInPromise(what), link.site, [handler, ...stepsOf([...path(), ...below])]);
    }
    if (found || isPlain) continue;
    if (kinds.has("abort") && entry.flags & LATE && !frame.spans && !outlastsAwaits(frame)) {
      for (const [origin, path] of originsOf(entry, LATE)) {
        findings.add(messages.lateAbort(label), origin.site, [handler, ...stepsOf(path)]);
      }
    } else if (options.strict) {
      for (const [origin, path] of originsOf(entry, BOUND)) {
        findings.add(messages.maybeEnded(label), origin.site, [handler, ...stepsOf(path)]);
      }
    }
  }
}
