// A continuation performs whatever its body has yet to perform. That matters when it is resumed under other handlers
// than those it was captured under, and always for a shallow handler.
import { mayFollow } from "../syntax/order";
import { Activation, Frame, type Call, type Edge, type Entry, type Link } from "./activations";
import type { Analysis } from "./analysis";
import { collection } from "./objects";
import { addEntry, answer, connect } from "./rows";
import { NONE, type Continuation, type Values } from "./values";

export function resume(a: Analysis, continuation: Continuation, call: Call): Values {
  const { frame, entry } = continuation;
  const { caller, site } = call;
  answer(a, entry, call.args.at(0));
  // A callback of the event loop is written in the function that put it off.
  const user = caller.kind === "later" ? caller.creator! : caller.kind === "body" ? caller.creator!.creator! : caller;
  if (!a.resumptions.has(user)) a.resumptions.set(user, new Map());
  a.resumptions.get(user)!.set(site, call);
  // Under `handleAsync` the body goes on under the handlers that it had.
  if (frame.form === "handleAsync") return collection(a, call, "promise", a.read(frame.result));

  const inOwnClause = frame.form === "handle" && caller.creator === frame && !call.flags && !caller.code?.async;
  continuation.resumedInPlace ||= inOwnClause;
  if (!inOwnClause && call.variant !== "discard") {
    caller.once(site, `resume ${continuation.id} ${call.flags}`, () => {
      if (!continuation.rest) a.suspended.push(continuation);
      return connect(a, call, (continuation.rest ??= new Activation("rest", frame.site, frame)));
    });
  }
  return call.variant === "discard" ? NONE : a.read(frame.form === "handleShallow" ? frame.body.result : frame.result);
}

/** The entries that may be performed after `entry`, in its activation and in those between that and its `perform`. */
export function performedAfter(entry: Entry): Set<Entry> {
  const path = new Set([entry]);
  const taken = new Set<Edge>();
  const starts = new Map<Activation, Map<Link["site"], Link>>();
  for (const { links, owner } of path) {
    for (const link of links) {
      if (link.doubt === "handled") continue;
      if (link.from) path.add(link.from);
      if (link.edge) taken.add(link.edge);
      if (link.edge?.call.cause && owner instanceof Frame) {
        path.add(link.edge.call.cause);
        taken.add(owner.passage);
      }
      if (!starts.has(owner)) starts.set(owner, new Map());
      if (link.edge?.call.repeats || !starts.get(owner)!.has(link.site)) starts.get(owner)!.set(link.site, link);
    }
  }

  const after = new Set<Entry>();
  const waiting = new Map<Entry, Entry[]>();
  const follows = (first: Entry, then: Entry): void => void waiting.set(first, [...(waiting.get(first) ?? []), then]);
  for (const [owner, sites] of starts) {
    const firsts = [...sites.values()];
    const isAfter = ({ site }: Link): boolean =>
      firsts.some(
        (first) => (first.site === site && first.edge?.call.repeats) || (owner.code && mayFollow(first.site, site)),
      );
    for (const other of owner.row) {
      for (const link of other.links) {
        if (link.doubt === "handled") continue;
        if (owner instanceof Frame && link.edge !== owner.passage) {
          const cause = link.edge?.call.cause;
          if (cause) follows(cause, other);
          else after.add(other);
        } else if (isAfter(link)) after.add(other);
        if (link.from && (owner.kind === "rest" || (link.edge && taken.has(link.edge)))) follows(link.from, other);
      }
    }
  }
  for (const first of after) for (const then of waiting.get(first) ?? []) after.add(then);
  return after;
}

/** Brings the rows of the continuations up to date, and says whether any grew. */
export function updateContinuations(a: Analysis): boolean {
  let grew = false;
  for (const { frame, entry, rest } of a.suspended) {
    const candidates = (frame.form === "handleShallow" ? frame.body : frame).row.filter(
      (candidate) => !rest!.memo.has(`${candidate.id}`),
    );
    if (candidates.length === 0) continue;
    const after = performedAfter(entry);
    const remains = ({ edge, from, doubt }: Link): boolean => {
      if (edge === frame.passage) return doubt !== "handled" && after.has(from!);
      return edge?.call.cause === undefined || after.has(edge.call.cause);
    };
    for (const candidate of candidates) {
      if (!(frame.form === "handleShallow" ? after.has(candidate) : candidate.links.some(remains))) continue;
      rest!.memo.set(`${candidate.id}`, addEntry(a, rest!, candidate, frame.site, candidate));
      grew = true;
    }
  }
  return grew;
}

/** May the body, once resumed, stop at this handler again? */
export function recurs({ frame, entry }: Continuation): boolean {
  return [...performedAfter(entry)].some((later) => frame.continuations.has(later));
}
