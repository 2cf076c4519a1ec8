// Lift inference, for the functions that run under one known handler. Each `perform` whose handler is known gets its
// evidence: the clause, and the lift, which is the number of handlers between.
import type * as t from "@babel/types";
import type { WrittenHandler } from "../analyse/handlers";
import type { Analysis, Binding, FunctionInfo } from "../analyse/model";
import { isQuiet } from "../analyse/quiet";
import { resumptionOf } from "../analyse/resumption";
import { realParams } from "../ast/walk";
import type { Evidence, Form, PerformOperation } from "../ir/model";
import { isKind, sitesOf } from "../ir/sites";

interface Capability {
  handler: WrittenHandler;
  effect: Binding;
}

/** For each variable that is given a capability, which one. `null` if it may also hold something else. */
type Capabilities = Map<Binding, Capability | null>;

/** `layers` are the known handlers around the members, innermost first. */
export function findCapabilities(layers: WrittenHandler[], members: Form[], analysis: Analysis): Capabilities {
  const held: Capabilities = new Map();
  let changed = true;
  function give(fn: FunctionInfo, values: (Capability | null | undefined)[]): void {
    realParams(fn.node as t.Function).forEach((param, index) => {
      const binding = analysis.bindings.get(param);
      if (!binding || held.get(binding) === null) return;
      const value = binding.written ? null : (values[index] ?? null);
      const merged = held.has(binding) && held.get(binding) !== value ? null : value;
      changed ||= held.get(binding) !== merged;
      held.set(binding, merged);
    });
  }
  for (const handler of layers) give(handler.body, [...handler.effects.keys()].map((effect) => ({ handler, effect })));
  // The members are in the order in which they were reached, so a caller's parameters are known before its callee's.
  const calls = members.flatMap(sitesOf).filter((node) => isKind(node, "call"));
  while (changed) {
    changed = false;
    for (const { site } of calls) if (site.callee) give(site.callee, site.given!.map((it) => it && held.get(it)));
  }
  return held;
}

function evidenceIn(handler: WrittenHandler, name: string, lift: number, analysis: Analysis): Evidence {
  const { clauses } = handler;
  // Where the clauses cannot be read, the runtime makes sure that they are all plain.
  if (!clauses) return { lift, handler, clause: "plain", isQuiet: false };
  const { kind, fn } = clauses.get(name)!;
  if (kind === "plain") return { lift, handler, clause: "plain", isQuiet: isQuiet(fn!, clauses, analysis) };
  if (kind === "abort") return { lift, handler, clause: "abort", isQuiet: false };
  const { use, binding } = resumptionOf(fn!, analysis);
  if (use === "tail") return { lift, handler, clause: "tail", isQuiet: isQuiet(fn!, clauses, analysis, binding) };
  return { lift, handler, clause: use === "never" ? "leaves" : "control", isQuiet: false };
}

/** The evidence for a `perform`, or why there is none. */
export function inferLift(
  { target, name }: PerformOperation,
  layers: WrittenHandler[],
  capabilities: Capabilities,
  analysis: Analysis,
): Evidence | string {
  const capability = target && capabilities.get(target);
  const effect = capability?.effect ?? target;
  const start = capability ? layers.indexOf(capability.handler) : 0;
  for (let lift = start; lift < layers.length; lift++) {
    const handler = layers[lift];
    const operations = effect && handler.effects.get(effect);
    if (!operations) continue;
    if (!operations.has(name)) return "its effect has no such operation";
    if (handler.clauses?.has(name) === false) continue;
    if (lift > 0 && handler.clauses?.get(name)!.kind !== "plain")
      return "its handler is further out, and is not known to have a plain clause";
    return evidenceIn(handler, name, lift, analysis);
  }
  return "none of the known handlers around it has a clause for it";
}
