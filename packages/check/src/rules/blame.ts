// A helper that keeps, puts off or handles what it is given is right for some callers and wrong for others. A finding
// in one therefore moves to the call that gave it the wrong thing.
import type TS from "typescript";
import type { Step } from "../findings";
import type { Activation, Link } from "../flow/activations";
import type { Place } from "../flow/objects";
import { Closure, Thing, type Value } from "../flow/values";
import type { Message } from "../messages";
import { stepInto } from "./chains";
import type { Context } from "./context";

/** Was this call of a function given the thing that a finding is about? */
export type Given = (activation: Activation) => boolean;

/** One of these values, as an argument or as `this`. */
export const givenValue =
  (isCulprit: (value: Value) => boolean): Given =>
  ({ inputs, variables, code }) =>
    [...inputs, code?.self && variables[code.self.slot]].some((cell) => cell?.values.some(isCulprit));

/** One of the functions that `path` runs through, as an argument. The first may also be among options or props. */
export function givenCallback(path: readonly Link[]): Given {
  const closures = path.flatMap(({ edge }): Value[] => (edge?.callee.closure ? [edge.callee.closure] : []));
  const holdsFirst = (value: Value): boolean =>
    value instanceof Thing &&
    !(value instanceof Closure) &&
    [...value.fields.values()].some(({ values }) => values.includes(closures[0]));
  return ({ inputs }) => inputs.some(({ values }) => values.some((one) => closures.includes(one) || holdsFirst(one)));
}

export interface Blamed extends Place {
  /** The calls that lead from here to the place where it goes wrong. */
  readonly calls: Step[];
}

export function blame(at: Place, wasGiven: Given): Blamed[] {
  const blamed: Blamed[] = [];
  const seen = new Set<Activation>();
  const visit = (from: Activation, site: TS.Node, calls: Step[]): void => {
    let caller = from;
    while (!caller.code && caller.kind !== "probe") caller = caller.creator!;
    // A function inside the helper uses what the helper was given.
    for (let helper = caller; helper.closure; helper = helper.closure.owner) {
      const edges = wasGiven(helper) ? helper.callers.filter(({ call }) => call.direct && !call.callback) : [];
      if (edges.length === 0) continue;
      if (seen.has(helper)) return;
      seen.add(helper);
      for (const { call } of edges) visit(call.caller, call.site, [stepInto(helper, call.site), ...calls]);
      return;
    }
    blamed.push({ caller, site, calls });
  };
  visit(at.caller, at.site, []);
  return blamed.length > 0 ? blamed : [{ ...at, calls: [] }];
}

/** `chain` makes the finding's chain from the calls that lead to `at`. */
export function reportAtCallers(
  { findings }: Context,
  message: Message,
  at: Place,
  wasGiven: Given,
  chain: (calls: Step[]) => Step[],
): void {
  for (const { site, calls } of blame(at, wasGiven)) findings.add(message, site, chain(calls), at.site);
}
