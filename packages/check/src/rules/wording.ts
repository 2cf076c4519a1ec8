// What a message calls an operation and its handler. The effects behind effc/std are not the user's to name, so those
// go by the functions that the user calls.
import { ASYNC, type Link } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import type { Effect } from "../flow/values";
import type { Wording } from "../messages";
import { isModel } from "../std";
import { STD_EFFECTS } from "../std/effects";
import { calleeOf, excerpt, nameOf } from "../syntax/nodes";

/** The function of effc by which `path` leaves the user's code for good. */
function entryInto(path: readonly Link[]): string | undefined {
  const index = path.findLastIndex(({ site }) => !isModel(site.getSourceFile()));
  const { site, edge } = path[index] ?? {};
  if (!edge) return undefined;
  // As in `runFibers(pause)`, the function may be an argument of another.
  const passed = path
    .slice(index + 1)
    .map((link) => link.edge?.callee)
    .find((one) => one?.closure && edge.callee.inputs.some(({ values }) => values.includes(one.closure!)));
  return (passed ?? (edge.call.callback ? edge.callee : undefined))?.code?.name ?? excerpt(calleeOf(site));
}

/** The variable that holds what the factory made, as `Tenant` in `const Tenant = reader("tenant")`. */
const variableOf = ({ owner, name }: Effect): string => (owner?.kind === "function" && nameOf(owner.site)) || name;

/** `path` ends at a `perform`. */
export function wordingOf(a: Analysis, path: readonly Link[]): Wording {
  const [{ to }] = path;
  const { operation, unless, flags } = to;
  const effect = operation.effect!;
  const facts = effect.site && isModel(effect.site.getSourceFile()) && STD_EFFECTS.get(nameOf(effect.site)!);
  if (!facts) {
    const handler = a.sources.isLibrary(path.at(-1)!.site.getSourceFile())
      ? `one of the library's handlers for ${effect.name}`
      : `handle(${effect.name}, …) with a clause for it`;
    return { label: operation.label, handler, lasting: "handleAsync", isPlain: undefined, isStd: false };
  }
  const name = variableOf(effect);
  const spell = (text: string): string => text.replaceAll("$", () => name);
  const lasting = spell(facts.lasting ?? facts.handler);
  const entry = facts.handler.includes("$") ? undefined : entryInto(path);
  return {
    label: facts.byDefaultOf && unless ? unless.operation.label : (entry ?? operation.label),
    handler: flags & ASYNC ? lasting : spell(facts.handler),
    lasting,
    isPlain: facts.isPlain ?? false,
    isStd: true,
  };
}
