// `escape`: a capability outlives its handler, or a clause that needs its `handle` is reached after that has ended.
import type TS from "typescript";
import type { Step } from "../findings";
import { ASYNC, BOUND, callersOf, LATE, reachable } from "../flow/activations";
import type { Activation, Entry, Frame, Link } from "../flow/activations";
import type { Store } from "../flow/analysis";
import { INPUTS, isPromise, type Place } from "../flow/objects";
import { ANY, Foreign, type Capability, type Thing, type Value, type Values } from "../flow/values";
import { messages, type Message } from "../messages";
import { isModel } from "../std";
import type { Expression } from "../syntax/ir";
import { excerpt, isCallback } from "../syntax/nodes";
import { ts } from "../typescript";
import { blame, givenCallback, givenValue, reportAtCallers } from "./blame";
import { mayBorrowHandler } from "./borrowing";
import { labelOf } from "./captures";
import { descend, handlerStep, originsOf, pathToPerform, stepsOf, stepsTo } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";
import { wordingOf } from "./wording";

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

const makerStep = ({ frame }: Capability): Step => handlerStep(frame, "makes the capability");

function findLeaks(context: Context, capability: Capability, stores: Map<Value, Store[]>): boolean {
  const { a, captures, findings } = context;
  const { frame } = capability;
  const holding = captures.holding(capability);
  const holds = (values: Values): boolean => values.some((value) => holding.has(value));
  const wasGiven = givenValue((value) => holding.has(value));
  const label = labelOf(capability);
  // A library may keep a capability for a while and know what it does. A use that comes too late is still found.
  const inLibrary = (node: TS.Node): boolean => a.sources.isLibrary(node.getSourceFile());
  let found = false;
  const report = (message: Message, at: Place, steps: Step[]): void => {
    found = true;
    const before = [...stepsTo(frame.creator!).slice(-3), makerStep(capability)];
    for (const blamed of blame(at, wasGiven)) {
      // A body that has a name, or is a library's, is a helper too.
      const { closure, code } = blamed.caller;
      const isHelper = code && closure && wasGiven(blamed.caller) && (!isCallback(code) || inLibrary(code.node));
      const bodies = new Set<Value | undefined>();
      for (let up: Activation | undefined = blamed.caller; up && up !== frame; up = up.creator) bodies.add(up.closure);
      const isBody = givenValue((value) => bodies.has(value));
      for (const { site } of isHelper ? blame({ caller: frame, site: frame.site }, isBody) : [blamed])
        findings.add(message, site, [...before, ...blamed.calls, ...steps], at.site);
    }
  };

  for (const { cell, writer, site, container } of new Set([...holding].flatMap((value) => stores.get(value) ?? []))) {
    if (inLibrary(site) || (container instanceof Foreign && container.path.includes("()"))) continue;
    if (!captures.isInside(frame, writer) || captures.isInside(frame, cell.owner)) continue;
    const name = ts.isBinaryExpression(site) ? excerpt(site.left) : excerpt(site);
    const message = container ? messages.escapeInContainer(label) : messages.escapeInVariable(label, name);
    report(message, { caller: writer, site }, [{ node: site, text: "stores it" }]);
  }
  if (isRecursive(frame)) return found;

  if (!found && holds(frame.result.values)) {
    const at = returnOf(context, frame, holds);
    report(messages.escapeInResult(label), at, at.site === frame.site ? [] : [{ node: at.site, text: "returns it" }]);
  }
  for (const entry of frame.row) {
    // A handler that only hands it back, as a choice between closures does, has not let it out.
    if (!entry.payload.some((cell) => holds(cell.values)) || holds(entry.answer.values)) continue;
    const isHandled = (other: Frame): boolean =>
      [...other.handled.keys()].some(({ payload }) => payload === entry.payload);
    const path =
      entry.operation.hasDefault && !a.frames.some(isHandled) ? undefined : pathToPerform(entry.links, isCertain);
    if (!path || inLibrary(path.at(-1)!.site)) continue;
    const { to, site } = path.at(-1)!;
    report(messages.escapeInPayload(label, entry.operation.label), { caller: to.owner, site }, stepsOf(path.slice(-1)));
  }
  return found;
}

/** The `return` that gives the capability away, in the body or in a callback whose result the body passes on. */
function returnOf({ captures }: Context, frame: Frame, holds: (values: Values) => boolean): Place {
  const givers = (from: Activation): Activation[] =>
    from.calls
      .filter(({ call, callee }) => !call.direct && callee.closure && holds(callee.result.values))
      .map(({ callee }) => callee)
      .filter(({ closure }) => !captures.isInside(frame, closure!.owner));
  const caller = [...reachable(frame.body, givers)].at(-1);
  if (!caller) return { caller: frame, site: frame.site };
  const returns = caller.code!.body.filter(
    (e): e is Expression & { node: TS.Node } =>
      e.kind === "return" && e.value.kind !== "data" && e.value.kind !== "nothing",
  );
  return { caller, site: returns.length === 1 ? returns[0].node : caller.code!.node };
}

/** A request for a capability that reaches a root has not met its handler. */
function findLateUses(context: Context, escaped: Set<Capability>): void {
  const { a, findings, options } = context;
  for (const root of a.roots) {
    const isLater = root.kind === "later" && !root.immediate;
    for (const { capability, links, operation } of root.row) {
      if (!capability || escaped.has(capability)) continue;
      const message = (isLater ? messages.escapeLater : messages.escapeByUse)(labelOf(capability));
      const wasGiven = givenValue((value) => context.captures.holding(capability).has(value));
      for (const link of links) {
        const path = pathToPerform([link], isCertain);
        const doubtful = !path && options.strict && pathToPerform([link]);
        const chain = (calls: Step[]): Step[] => [makerStep(capability), ...calls, ...stepsOf(path!)];
        if (path) reportAtCallers(context, message, { caller: root, site: link.site }, wasGiven, chain);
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

function findLateClauses(context: Context): void {
  const { a, findings, options, captures } = context;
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
    const handler = handlerStep(frame, `handles ${label}`);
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
      const whole = [...path(), ...below];
      const { capability } = entry;
      const [message, wasGiven] = capability
        ? [messages.escapeInPromise(labelOf(capability)), givenValue((one) => captures.holding(capability).has(one))]
        : [messages.floatingAbort(wordingOf(a, whole)), givenCallback([link, ...below])];
      const at = { caller: link.to.owner, site: link.site };
      reportAtCallers(context, message, at, wasGiven, () => [handler, ...stepsOf(whole)]);
    }
    if (found || isPlain) continue;
    if (kinds.has("abort") && entry.flags & LATE && !frame.spans && !outlastsAwaits(frame)) {
      // An async function is not at fault for the handler that it is put under.
      for (const [origin, path] of originsOf(entry, LATE)) {
        if (path.some((link) => mayBorrowHandler(a, link, frame))) continue;
        for (const { site } of blame({ caller: frame, site: frame.site }, givenCallback(path)))
          findings.add(messages.lateAbort(wordingOf(a, path)), site, [handler, ...stepsOf(path)], origin.site);
      }
    } else if (options.strict) {
      for (const [origin, path] of originsOf(entry, BOUND)) {
        findings.add(messages.maybeEnded(label), origin.site, [handler, ...stepsOf(path)]);
      }
    }
  }
}
