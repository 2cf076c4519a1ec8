// Every name in the tree is declared once. This chooses other spellings for some locals, so that in print they hide a
// name of the module. It hides only names that the local's scope does not mention, so the meaning stays the same.
import { EFFECTS, slotsOf } from "../tree.mjs";

function mentionsIn(node, names = new Set()) {
  for (const key of ["name", "target", "effect"]) if (node[key]) names.add(node[key]);
  for (const [holder, key] of slotsOf(node)) mentionsIn(holder[key], names);
  return names;
}

/** Returns the spelling of each name that gets another. */
export function chooseShadows(g, program) {
  const outerNames = [...Object.keys(EFFECTS), ...program.locals, ...program.declarations.map(({ name }) => name)];
  const spellings = {};
  function visit(node) {
    if (node.type === "function") {
      const taken = new Set([...mentionsIn(node)].map((name) => spellings[name] ?? name));
      for (const name of [...node.parameters, ...node.locals]) {
        const free = outerNames.filter((outer) => !taken.has(outer));
        if (free.length > 0 && g.chance(0.7)) taken.add((spellings[name] = g.oneOf(free)));
      }
    }
    for (const [holder, key] of slotsOf(node)) visit(holder[key]);
  }
  for (const [holder, key] of slotsOf(program)) visit(holder[key]);
  return spellings;
}
