// Takes direct forms. Gives each `perform` in a loop variables in which to remember its handler. Direct code has the same
// handlers from its start to its end, so the look-up is repeated only if the operation is another one.
//
//   for (...) perform Log.note(x);   =>   for (...) perform Log.note(x) [remembered in note$found];
import { asIdentifier } from "../ast/names";
import type { Pass } from "../ir/model";
import { isKind, sitesOf } from "../ir/sites";

export const hoistLookUps: Pass = (module) => {
  for (const form of module.forms) {
    // After an `await` or a `yield`, other handlers may be in force.
    if (form.kind !== "direct" || form.source.awaits) continue;
    for (const node of sitesOf(form)) {
      if (!isKind(node, "perform") || !node.site.inLoop || node.site.evidence) continue;
      const [temp, maker, handler] = ["op", "last", "found"].map((word) =>
        module.names.fresh(`${asIdentifier(node.site.name)}$${word}`),
      );
      for (const local of [temp, maker, handler]) form.locals.add(local);
      node.site.hoisted = { temp, maker, handler };
    }
  }
  return module;
};
