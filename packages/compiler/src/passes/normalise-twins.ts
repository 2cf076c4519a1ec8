// Takes the forms that become CPS twins. Gives them in normal form, where each site stands alone in a statement.
//
//   return n + call f(x);   =>   s1 = n; s2 = call f(x); return s1 + s2;
import type { Form, Module, Pass } from "../ir/model";
import { Normaliser } from "../normalise/normaliser";
import { normalise } from "../normalise/statements";

/** With `keepsBranches`, a site may also stay at the end of `a && site` or `a ? site : site`, which is shorter. */
function normaliseForm({ names, helpers }: Module, form: Form, keepsBranches: boolean): void {
  const normaliser = new Normaliser(names, helpers, keepsBranches);
  form.block.body = normalise(normaliser, form.block.body);
  for (const temp of normaliser.temps) {
    form.locals.add(temp);
    form.variables!.temps.add(temp);
  }
  form.isNormal = true;
}

export const normaliseTwins: Pass = (module) => {
  for (const form of module.forms) {
    if (form.kind === "frames" || form.kind === "passing") normaliseForm(module, form, form.kind === "frames");
  }
  return module;
};
