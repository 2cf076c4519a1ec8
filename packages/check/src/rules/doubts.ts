// The analysis ignores order and merges some calls, so a row may hold what can never happen. A finding needs a chain of
// links that is free of the known causes of that. Under `--strict`, a merely possible chain is reported as unknown.
import type TS from "typescript";
import { calleesOf, Frame, reachable, type Activation, type Edge, type Link } from "../flow/activations";
import { isFunction, type Operation } from "../flow/values";
import { ancestry, inner } from "../syntax/nodes";
import { alwaysRuns, canAvoid } from "../syntax/order";
import { ts } from "../typescript";

const MOST_ALTERNATIVES = 16;

const extents = new WeakMap<Activation, Set<Activation>>();

function extentOf(activation: Activation): Set<Activation> {
  if (!extents.has(activation)) extents.set(activation, reachable(activation, calleesOf).add(activation));
  return extents.get(activation)!;
}

const handlersIn = (extent: Set<Activation>, operation: Operation): Activation[] =>
  [...extent].filter(
    (one) => one instanceof Frame && [...one.handled.keys()].some((entry) => entry.operation === operation),
  );

const leadsTo = (from: Activation, { closure }: Activation): boolean =>
  closure !== undefined && [...extentOf(from)].some((one) => one.closure === closure);

/**
 * Handlers that are stacked in a loop (`for (const wrap of handlers) run = wrap(run)`) look like a choice between them
 * in any order. We know such a place by a call with several callees, one of which handles the operation and also leads
 * to the others. A table of handlers with their bodies looks like every handler with every body.
 */
function isStacked({ to: { owner, operation }, edge }: Link): boolean {
  if (!edge || owner instanceof Frame) return false;
  const levels = owner.closure?.activations.filter((one) => one.recursive && extentOf(owner).has(one));
  const bySite = groupBySite([...new Set([owner, ...(levels ?? [])])].flatMap(({ calls }) => calls));
  for (const [site, edges] of bySite) {
    if (edges.length < 2 || edges.length > MOST_ALTERNATIVES) continue;
    for (const other of edges) {
      if (other.callee.closure === edge.callee.closure || !other.callee.closure) continue;
      const isTable = other.callee.inputs.some((cell) => cell.values.filter(isFunction).length > 1);
      // A handler further down, in the body that they all wrap, is not one of the stack.
      const wraps = (handler: Activation): boolean =>
        (site === edge.call.site && (isTable || leadsTo(handler, edge.callee))) || leadsTo(handler, owner);
      if (wraps(other.callee) && handlersIn(extentOf(other.callee), operation).some(wraps)) return true;
    }
  }
  return false;
}

function groupBySite(edges: readonly Edge[]): Map<Link["site"], Edge[]> {
  const groups = new Map<Link["site"], Edge[]>();
  for (const edge of edges)
    (groups.get(edge.call.site) ?? groups.set(edge.call.site, []).get(edge.call.site)!).push(edge);
  return groups;
}

/** Each level of a recursion has its own effect or capability, and one level's is taken for another's here. */
function isFolded({ to: { owner, operation, capability } }: Link): boolean {
  if (!owner.merged) return false;
  for (let up = capability ? capability.frame : operation.effect?.owner; up; up = up.creator)
    if (up === owner) return true;
  return false;
}

/** Does every call at `site` give an object literal? */
function givesObject(activation: Activation, written: TS.Node | undefined, depth = 0): boolean {
  const site = written && inner(written);
  if (!site || depth > 4) return false;
  if (ts.isObjectLiteralExpression(site)) return true;
  if (ts.isConditionalExpression(site))
    return [site.whenTrue, site.whenFalse].every((one) => givesObject(activation, one, depth));
  const edges = activation.calls.filter(({ call }) => call.site === site);
  if (!ts.isCallExpression(site) || edges.length === 0) return false;
  return edges.every(({ call, callee }) => {
    const body = (callee.code?.node as TS.FunctionLikeDeclaration | undefined)?.body;
    if (!body || call.callback) return false;
    if (!ts.isBlock(body)) return givesObject(callee, body, depth + 1);
    const exits = callee.code!.body.flatMap((e) => (e.kind === "return" || e.kind === "throw" ? [e.node] : []));
    return (
      !canAvoid(body, exits) &&
      exits.every((exit) => !ts.isReturnStatement(exit) || givesObject(callee, exit.expression, depth + 1))
    );
  });
}

/** On the right of a `??` whose left side always has an answer, as in `choose(error) ?? perform(Fail.fail(error))`. */
function isNeedlessFallback({ site, to: { owner } }: Link): boolean {
  return (
    owner.code !== undefined &&
    [...ancestry(site)].some(
      ([child, parent]) =>
        ts.isBinaryExpression(parent) &&
        parent.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken &&
        child === parent.right &&
        givesObject(owner, parent.left),
    )
  );
}

/** Is this link's request made on every call, and by every function that may be called there? */
function isInevitable({ site, from, edge, to: { owner } }: Link, depth = 0): boolean {
  if (owner.code && !alwaysRuns(site)) return false;
  if (!from) return true;
  const isOnly = owner.calls.every((other) => other === edge || other.call.site !== site);
  return (
    depth < 8 &&
    isOnly &&
    !edge?.call.repeats &&
    !edge?.call.unless &&
    from.links.some((one) => isInevitable(one, depth + 1))
  );
}

/**
 * A body that always stops at a clause which keeps its continuation does the rest elsewhere: what it performs after
 * that belongs to whoever resumes it, and not to the caller of `handle`.
 */
function isLeftForLater({ edge, from }: Link): boolean {
  const frame = edge?.callee;
  if (!(frame instanceof Frame) || frame.form !== "handle" || frame.continuations.size === 0) return false;
  const stops = [...frame.continuations.values()].filter(
    ({ entry, resumedInPlace }) => !resumedInPlace && frame.handled.get(entry)!.size === 1 && !frame.passed.has(entry),
  );
  const comesAfter = (link: Link, others: Link[], depth: number): boolean => {
    const earlier = others.filter((other) => isInevitable(other));
    if (earlier.some((other) => link.to.owner.code && other.site !== link.site && other.site.end <= link.site.end))
      return true;
    const inside = earlier
      .filter((other) => other.edge && other.edge === link.edge)
      .flatMap((other) => other.from!.links);
    return depth < 8 && inside.length > 0 && link.from!.links.every((one) => comesAfter(one, inside, depth + 1));
  };
  const suspensions = stops.flatMap(({ entry }) => entry.links);
  return from!.links.every(
    (link) => link.edge === frame.passage && link.from!.links.every((one) => comesAfter(one, suspensions, 0)),
  );
}

const verdicts = new WeakMap<Link, boolean>();

export const isPossible = (link: Link): boolean => link.doubt !== "handled";

export function isCertain(link: Link): boolean {
  if (link.doubt !== undefined) return false;
  if (!verdicts.has(link))
    verdicts.set(link, ![isFolded, isStacked, isNeedlessFallback, isLeftForLater].some((test) => test(link)));
  return verdicts.get(link)!;
}
