// Follows an entry's links down to a `perform`, and words the chain of calls.
import type TS from "typescript";
import type { Step } from "../findings";
import { Frame, type Activation, type Entry, type Link } from "../flow/activations";
import { isModel } from "../std";
import { calleeOf, excerpt } from "../syntax/nodes";
import { ts } from "../typescript";
import { isCertain, isPossible } from "./doubts";

/** Walks down from `starts`, breadth first, and gives each link that it meets with the path that led to it. */
export function* descend(starts: readonly Link[], follow: (link: Link) => boolean): Generator<[Link, () => Link[]]> {
  const above = new Map<Link, Link | undefined>(starts.map((link) => [link, undefined]));
  const entered = new Set<Entry>();
  for (const link of above.keys()) {
    if (!follow(link)) continue;
    yield [
      link,
      () => {
        const path: Link[] = [];
        for (let step: Link | undefined = link; step; step = above.get(step)) path.unshift(step);
        return path;
      },
    ];
    if (!link.from || entered.has(link.from)) continue;
    entered.add(link.from);
    for (const next of link.from.links) if (!above.has(next)) above.set(next, link);
  }
}

/** The shortest path from one of `starts` to a `perform`. */
export function pathToPerform(starts: readonly Link[], follow = isPossible): Link[] | undefined {
  for (const [link, path] of descend(starts, follow)) if (!link.from) return path();
  return undefined;
}

/** The links at which the requests of `entry` came by `flag`, each with a whole path through it. */
export function originsOf(entry: Entry, flag: number, seen = new Set<Entry>()): [Link, Link[]][] {
  if (seen.has(entry)) return [];
  seen.add(entry);
  const origins: [Link, Link[]][] = [];
  for (const [link, path] of descend(entry.links, (one) => (one.to.flags & flag) !== 0 && isCertain(one))) {
    if (link.from && link.from.flags & flag) continue;
    const below = link.from ? pathToPerform(link.from.links, isCertain) : [];
    if (!below) continue;
    const cause = link.edge?.call.cause;
    if (!cause || !(cause.flags & flag)) origins.push([link, [...path(), ...below]]);
    else {
      // A plain clause inherits what stands in its performer's way.
      for (const [origin, inside] of originsOf(cause, flag, seen)) {
        origins.push([origin, [...path().slice(0, -1), ...inside, link, ...below]]);
      }
    }
  }
  return origins;
}

const isOfModel = ({ code }: Activation): boolean => code !== undefined && isModel(code.node.getSourceFile());

/** A function of effc goes by what the call says, since its name in the model means nothing to the user. */
function nameOf(callee: Activation, site: TS.Node): string {
  const isWritten = isOfModel(callee) && callee.callers.some(({ call }) => call.site === site && call.direct);
  if (isWritten) return excerpt(ts.isJsxOpeningLikeElement(site) ? site.tagName : calleeOf(site));
  return callee.code?.name || "a callback";
}

export const stepInto = (callee: Activation, site: TS.Node): Step => ({
  node: site,
  text: `${callee.creator?.react === "component" ? "renders" : "calls"} ${nameOf(callee, site)}`,
});

function describe({ to, from, edge, site }: Link): string | undefined {
  if (!from) return `performs ${to.operation.label}`;
  if (!edge || edge.callee.kind === "body" || edge.callee.kind === "later" || edge.callee.react) return undefined;
  const { callee, call } = edge;
  if (callee instanceof Frame) return `enters ${callee.form === "declared" ? excerpt(calleeOf(site)) : callee.form}`;
  if (callee.kind === "rest") return "resumes a continuation";
  if (call.cause) return `runs the clause for ${call.cause.operation.label}`;
  if (call.unless) return `runs the default of ${call.unless.operation.label}`;
  if (to.owner.kind === "later" && to.owner.react !== "component")
    return `runs ${nameOf(callee, site)} ${to.owner.immediate ? "with no handlers" : "later"}`;
  if (to.owner.kind === "probe" || (to.owner.kind === "body" && !callee.code?.name)) return undefined;
  return `${stepInto(callee, site).text}${call.barrier ? `, through ${call.barrier}` : ""}`;
}

export function stepsOf(path: readonly Link[]): Step[] {
  return path.flatMap((link) => {
    const text = describe(link);
    return text ? [{ node: link.site, text }] : [];
  });
}

/** The step that installs a handler. For one of effc's own, that is the user's call of it. */
export function handlerStep(frame: Frame, text: string): Step {
  let up: Activation = frame;
  while (up.creator && isModel(up.site.getSourceFile())) up = up.creator;
  return { node: up.site, text };
}

/** The calls by which `activation` was first reached, as far up as `limit`. */
export function stepsTo(activation: Activation, limit?: Activation): Step[] {
  const steps: Step[] = [];
  for (let up: Activation | undefined = activation; up?.creator && up !== limit; up = up.creator) {
    if (up.creator.kind === "probe") break;
    if (up instanceof Frame) steps.unshift({ node: up.site, text: `enters ${up.form}` });
    else if (up.code && (up.code.name || up.creator.kind !== "body")) steps.unshift(stepInto(up, up.site));
  }
  return steps;
}
