// What Babel's conversion of an ES module to CommonJS leaves undone.
import type * as Babel from "@babel/core";
import * as t from "@babel/types";

/** What a loader adds to `module` before it runs code that was converted with `commonjs: "hosted"`. */
export interface HostedModule {
  /** The namespace object that an `import` of `specifier` would give. */
  importNow(specifier: string): object;
  importMeta: object;
}

const COMMONJS_NAMES = new Set(["require", "module", "exports", "__dirname", "__filename"]);

// Babel renames a `module` that the file declares, so this one is always Node's.
const ofModule = (name: keyof HostedModule) => t.memberExpression(t.identifier("module"), t.identifier(name));

/** It comes after Babel's conversion, whose own nodes have no position. */
export const hostModule = (): Babel.PluginObj => ({
  visitor: {},
  post({ path: program }) {
    program.traverse({
      MetaProperty(path) {
        if (path.node.meta.name === "import") path.replaceWith(ofModule("importMeta"));
      },
      CallExpression({ node }) {
        if (t.isIdentifier(node.callee, { name: "require" }) && !node.callee.loc) node.callee = ofModule("importNow");
      },
      // A module that asks which kind it is has to get a module's answer.
      UnaryExpression({ node, scope }) {
        const { operator, argument } = node;
        if (operator !== "typeof" || !t.isIdentifier(argument) || !COMMONJS_NAMES.has(argument.name)) return;
        if (!scope.hasBinding(argument.name)) node.argument = t.memberExpression(t.identifier("globalThis"), argument);
      },
    });
  },
});

export const importMetaInCommonJs = ({ template }: typeof Babel): Babel.PluginObj => ({
  name: "effc-lower-import-meta",
  visitor: {
    MetaProperty(path) {
      if (path.node.meta.name !== "import") return;
      path.replaceWith(template.expression.ast`({
        url: module.require("node:url").pathToFileURL(module.filename).href,
        filename: module.filename,
        dirname: module.path,
      })`);
    },
  },
});

/** Babel would make an ordinary `require` of one. */
export const refuseSourceImports = (): Babel.PluginObj => ({
  visitor: {
    ImportDeclaration(path) {
      if (path.node.phase !== "source") return;
      throw path.buildCodeFrameError("CommonJS has no `import source`. Load this file as an ES module, with `import`.");
    },
  },
});
