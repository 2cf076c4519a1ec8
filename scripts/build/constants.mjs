// V8 folds a module's own constants into optimised code, but loads and checks an import or an export at each use.
// This plugin gives a chunk constants of its own for both. It suits only chunks that import each other in no cycle.
const nameOf = (node) => node.name ?? node.value;

function ownImports({ specifiers, source }) {
  const locals = specifiers.map(({ local }) => local.name);
  const list = specifiers.map(({ imported, local }) => `${nameOf(imported)} as ${local.name}$import`);
  return [
    `import { ${list.join(", ")} } from ${source.raw};`,
    ...locals.map((local) => `const ${local} = ${local}$import;`),
  ].join("\n");
}

function ownExports({ specifiers }) {
  const locals = new Set(specifiers.map(({ local }) => local.name));
  const list = specifiers.map(({ local, exported }) => `${local.name}$export as ${nameOf(exported)}`);
  return [...[...locals].map((local) => `const ${local}$export = ${local};`), `export { ${list.join(", ")} };`].join("\n");
}

export const ownConstants = {
  name: "own-constants",
  renderChunk(code, _chunk, { format }) {
    if (format !== "es") return null;
    const { body } = this.parse(code);
    // A chunk that only passes names on has no code to speed up.
    if (body.every(({ type }) => /^(Import|Export)/.test(type))) return null;
    return body.reduceRight((text, node) => {
      const kinds = new Set(node.specifiers?.map(({ type }) => type));
      if (kinds.size !== 1) return text;
      const own = kinds.has("ImportSpecifier") ? ownImports : kinds.has("ExportSpecifier") && !node.source && ownExports;
      return own ? text.slice(0, node.start) + own(node) + text.slice(node.end) : text;
    }, code);
  },
};

/** How the bundler writes the declaration of a class. */
const CLASS = /^var(?= [\w$]+ = (\/\* @__PURE__ \*\/ \(\(\) => )?class\b)/;

/** To V8 a module's functions and classes are variables. Each becomes a constant, and a function moves to the top. */
export const constantFunctions = {
  name: "constant-functions",
  renderChunk(code, _chunk, { format }) {
    if (format !== "es") return null;
    const { body } = this.parse(code);
    const [imports, functions, others] = [[], [], []];
    body.forEach((node, index) => {
      const comments = code.slice(body[index - 1]?.end ?? 0, node.start);
      const text = code.slice(node.start, node.end);
      if (node.type === "ImportDeclaration") imports.push(comments + text);
      else if (node.type !== "FunctionDeclaration") others.push(comments + text.replace(CLASS, "const"));
      else {
        const nameless = code.slice(node.start, node.id.start) + code.slice(node.id.end, node.end);
        functions.push(`${comments}const ${node.id.name} = ${nameless};`);
      }
    });
    return functions.length > 0 ? `${[...imports, ...functions, ...others].join("")}\n` : null;
  },
};
