// `unknown`, with the option `strict`: the places where the other rules had to stay quiet.
import type { Entry } from "../flow/activations";
import { Closure, Continuation, type Value } from "../flow/values";
import { messages } from "../messages";
import { calleeOf, excerpt } from "../syntax/nodes";
import { cellsOf, labelOf } from "./captures";
import { pathToPerform, stepsTo } from "./chains";
import type { Context } from "./context";
import { wordingOf } from "./wording";

/** What is lost with `values`, if that could perform anything. */
function describeLoss({ a, captures }: Context, values: readonly Value[]): string | undefined {
  const all = new Set(values);
  for (const value of all) {
    if (value instanceof Continuation) return "A continuation";
    if (!(value instanceof Closure)) {
      for (const cell of cellsOf(value)) for (const held of cell.values) if (held.owner) all.add(held);
      continue;
    }
    const calls = a.closures.get(value.code)!.flatMap(({ activations }) => activations);
    // A default does no harm, unless there is a handler whose place it may take.
    const needsHandler = ({ operation: { effect, hasDefault } }: Entry): boolean =>
      effect !== undefined && (!hasDefault || a.frames.some(({ effects }) => effects.has(effect)));
    const entry = calls.flatMap(({ row }) => row).find(needsHandler);
    if (entry) return `A function that performs ${wordingOf(a, pathToPerform(entry.links) ?? entry.links).label}`;
  }
  const capability = captures.capabilities.find((one) => values.some((value) => captures.holding(one).has(value)));
  return capability && labelOf(capability);
}

export function findUnknowns(context: Context): void {
  const { a, findings, options } = context;
  if (!options.strict) return;
  for (const [site, { activation, reason, values }] of a.gaps) {
    if (a.sources.isLibrary(site.getSourceFile())) continue;
    const loss = reason === "given away" ? describeLoss(context, values) : undefined;
    const message = {
      call: () => messages.unknownCall(excerpt(calleeOf(site))),
      request: messages.unknownRequest,
      handler: messages.unknownHandler,
      limit: messages.limit,
      "given away": () => loss && messages.givenAway(loss),
    }[reason]();
    if (message) findings.add(message, site, stepsTo(activation));
  }
}
