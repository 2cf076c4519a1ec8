// Writes a generated program as modules that export `main`. Their host supplies `log` and `opaque`.
import { print, variable } from "./print-nodes.mjs";
import { DEFAULTS, EFFECTS } from "./tree.mjs";

const FORMS = "{ effect, handle, handleShallow, mask, perform }";

const effectValue = (name) =>
  `effect("${name}", ${JSON.stringify(EFFECTS[name])}${DEFAULTS[name] ? `, { ${DEFAULTS[name]}: (n) => n + 1 }` : ""})`;

/** The constants that printed nodes mention. Each mentions only earlier ones. */
const SUPPORT = {
  ...Object.fromEntries(Object.keys(EFFECTS).map((name) => [name, effectValue(name)])),
  stash: "[]",
  shelf: "{ closure: () => 0 }",
  list: "[1, 2, 3]",
  store: "(n) => (list[n % 4] = n)",
  digest: "(result) => [result].flat().reduce((sum, n) => (sum * 3 + Number(n ?? 0) + 1) % 1009, 0)",
  templates: "new Set()",
  tag: "(strings, n) => n + templates.add(strings).size",
};

/** A failure is easier to read without the constants that it does not use. */
function supportFor(lines) {
  const needed = [];
  for (const [name, value] of Object.entries(SUPPORT).reverse()) {
    const isMentioned = new RegExp(`\\b${name}\\b`).test([...needed, ...lines].join("\n"));
    if (isMentioned) needed.unshift(`const ${name} = ${value};`);
  }
  return needed;
}

function partsOf({ locals: [exported, shared], declarations, block, result, spellings, hoisting }) {
  const respell = (text) => text.replace(/\b[a-z]+\d+\b/g, (name) => spellings?.[name] ?? name);
  const declared = (test) => declarations.filter(test).map(print);
  const standsLast = ({ inLibrary, form }) => hoisting && !inLibrary && form === "function";
  const library = [variable(exported), ...declared(({ inLibrary }) => inLibrary)].map(respell);
  const main = [
    variable(shared),
    ...declared((node) => !node.inLibrary && !node.late && !standsLast(node)),
    ...block.map(print),
    ...declared(({ late }) => late),
    ...declared(standsLast),
    `const run = () => ${print(result)};`,
    "const main = () => { try { return run(); } catch (error) { throw error.code ?? error.name ?? error; } };",
  ].map(respell);
  return { library: [...supportFor([...library, ...main]), ...library], main };
}

/** The whole program as one CommonJS module. */
export function printProgram(program) {
  const { library, main } = partsOf(program);
  return ['"use strict";', `const ${FORMS} = require("effc");`, ...library, ...main, "exports.main = main;"].join("\n");
}

/** The program as two ES modules, by file name and in the order in which they load. */
export function printModules(program) {
  const { library, main } = partsOf(program);
  const names = [...library.join("\n").matchAll(/^(?:const|let|function|class) (\w+)/gm)].map(([, name]) => name);
  const shared = `{ ${names.join(", ")} }`;
  const forms = `import ${FORMS} from "effc";`;
  return {
    "library.mjs": [forms, ...library, `export ${shared};`].join("\n"),
    "main.mjs": [forms, `import ${shared} from "./library.mjs";`, ...main, "export { main };"].join("\n"),
  };
}
