// The declarations at the top of a module.
import { leaf, named, perform } from "./code.mjs";
import { provider } from "./handlers.mjs";
import { hook, lateConstant } from "./hazards.mjs";
import { adding, withTarget } from "./nodes.mjs";

/**
 * Returns the declarations and the scope after them. The library comes first, and has nothing that is initialised late.
 * A declaration that is `late` stands below the code that runs as the module loads.
 */
export function declareModule(g, outer, inLibrary) {
  const { uses } = g;
  const declarations = [];
  let scope = outer;
  const declare = (node, list, entry = node.name) => {
    declarations.push(Object.assign(node, { inLibrary }));
    if (list) scope = adding(scope, list, entry);
  };
  const isLate = () => !inLibrary && g.chance(uses.uninitialised * 0.5);

  if (uses.uninitialised && !inLibrary) declare(lateConstant(g), "lateConstants");
  if (uses.alias || isLate()) {
    const alias = { type: "alias", name: g.name("Alias"), target: "A", late: isLate() };
    declare(alias);
    scope = withTarget(scope, "A", alias.name);
  }
  if (uses.slot && scope.slots.length === 0) {
    const slot = { type: "slot", name: g.name("slot"), holds: "target", target: "A", choices: ["A", "C"] };
    declare(slot, "slots", slot);
  }
  const hookKinds = [...(uses.builtIn ? ["builtIn"] : []), ...(uses.conversion ? ["valueOf", "getter"] : [])];
  for (const node of scope.hooks.length === 0 ? hookKinds.map((kind) => hook(g, scope, kind)) : []) {
    declare(node, "hooks", node);
  }

  const names = Array.from({ length: g.below(3) + (inLibrary ? 0 : 1) }, () => g.name("f"));
  const peers = names.filter(() => g.chance(g.firstOrder ? 0.45 : 0.3));
  const ready = [];
  for (const name of names) {
    const late = isLate();
    const form = g.oneOf(late ? ["const", "var", "unassigned"] : ["function", "function", "const"]);
    const first = g.firstOrder ? (own) => perform(g, own, leaf(g, own)) : undefined;
    const options = { name, form, first, peers: peers.includes(name) ? peers : undefined };
    const handled = g.effects.filter((effect) => effect !== "A");
    declare({ ...named(g, { ...scope, handled }, g.firstOrder ? 1 + g.below(2) : 2, options), late }, "functions");
    if (!late) ready.push(name);
  }
  if (ready.length > 0 && uses.alias) {
    declare({ type: "alias", name: g.name("same"), target: g.oneOf(ready), late: isLate() }, "functions");
  }
  if (ready.length > 1 && uses.slot) {
    const slot = { type: "slot", name: g.name("slot"), holds: "function", target: ready[0], choices: ready };
    declare(slot, "slots", slot);
  }

  const forms = [...(uses.wrapper ? ["wrapper"] : []), ...(uses.object ? ["const", "class"] : [])];
  for (const effect of forms.length > 0 ? g.effects.filter(() => g.chance(0.8)) : []) {
    const node = provider(g, scope, effect, g.oneOf(forms));
    declare(node, "providers", node);
  }
  return { declarations, scope };
}
