// After effc's own steps: Babel's plugins remove whatever Node 20 cannot run. Each loads only for a file that needs it.
import { resolve } from "node:path";
import type * as Babel from "@babel/core";
import * as t from "@babel/types";
import { load, type Dialect } from "@effc/project";
import { hostModule, importMetaInCommonJs, refuseSourceImports } from "./commonjs";
import { SourceError } from "./errors";
import { isClassic } from "./jsx-settings";
import { isStackOverflow } from "./limits";
import { qualifyNamespaces } from "./namespaces";
import { olderDecorators } from "./older-decorators";
import { IMPORT_PHASES, isTypeScript, type Parsed } from "./parse";
import type { Feature } from "./survey";

export interface Lowering {
  filename: string;
  features: Set<Feature>;
  dialect: Dialect;
  commonjs: boolean | "hosted";
}

const plugin = (name: string, options: object = {}): Babel.PluginItem => [
  load<{ default: Babel.PluginTarget }>(`@babel/plugin-${name}`).default,
  options,
  `effc:${name}`,
];

/** Babel lowers the members of a class all together or not at all. Its `loose` option would make private fields public. */
function classPlugins(assignFields: boolean): Babel.PluginItem[] {
  return ["class-static-block", "class-properties", "private-methods", "private-property-in-object"].map((feature) => {
    const [make, options, key] = plugin(`transform-${feature}`) as [(...args: unknown[]) => object, object, string];
    const assumption = (name: string) => (name === "setPublicClassFields" ? assignFields : undefined);
    return [(api: object, ...rest: unknown[]) => make({ ...api, assumption }, ...rest), options, key];
  });
}

/** Where tsc's output means something else than that of Babel's TypeScript plugin. */
const followTsc = (_: unknown, { assignFields }: { assignFields: boolean }): Babel.PluginObj => ({
  name: "effc-lower-as-tsc",
  visitor: {
    Program(program) {
      const isOnlyType = (member: t.Node) =>
        t.isClassProperty(member) &&
        !member.decorators?.length &&
        (member.declare || member.abstract || (assignFields && !member.value));
      t.traverseFast(program.node, (node) => {
        if (node.type === "ClassBody") node.body = node.body.filter((member) => !isOnlyType(member));
      });
      if (program.node.body.some((node) => t.isTSModuleDeclaration("declaration" in node ? node.declaration : node))) {
        qualifyNamespaces(program);
      }
    },
  },
});

const refuseParameterDecorators = (): Babel.PluginObj => ({
  visitor: {
    Program: (program) =>
      program.traverse({
        Decorator(path) {
          if (path.parentPath.listKey !== "params" && !path.parentPath.parentPath?.isTSParameterProperty()) return;
          throw path.buildCodeFrameError(
            "A parameter decorator needs a TypeScript file, and experimentalDecorators in its tsconfig.json.",
          );
        },
      }),
  },
});

const parsePhases = (): Babel.PluginObj => ({
  manipulateOptions: (_options, parser: { plugins: unknown[] }) => void parser.plugins.push(...IMPORT_PHASES),
  visitor: {},
});

export function loweringPlugins({ filename, features, dialect, commonjs }: Lowering): Babel.PluginItem[] {
  const plugins: Babel.PluginItem[] = [];
  const { jsxFactory: pragma, jsxFragmentFactory: pragmaFrag, jsxImportSource: importSource } = dialect;
  const isTyped = isTypeScript(filename);
  const isOlder = features.has("decorators") && dialect.experimentalDecorators;
  const legacyDecorators = isOlder && !isTyped;
  const assignFields = isTyped && dialect.useDefineForClassFields === false;
  if (isTyped) plugins.push([followTsc, { assignFields }]);
  if (isOlder && isTyped) plugins.push([olderDecorators, { filename, dialect }]);
  else if (features.has("decorators")) {
    plugins.push(
      refuseParameterDecorators,
      plugin("proposal-decorators", { version: legacyDecorators ? "legacy" : "2023-11" }),
    );
  }
  // Before TypeScript's own plugin, which then sets parameter properties ahead of the fields that may read them.
  if (legacyDecorators || assignFields) plugins.push(...classPlugins(assignFields));
  if (isTyped) {
    const isTSX = filename.endsWith("x");
    const jsx = { isTSX, jsxPragma: pragma, jsxPragmaFrag: pragmaFrag };
    const options = { allowDeclareFields: true, onlyRemoveTypeImports: !!dialect.verbatimModuleSyntax, ...jsx };
    plugins.push(plugin("transform-typescript", options));
  }
  if (features.has("jsx")) {
    const runtime = isClassic(dialect)
      ? { runtime: "classic", pragma, pragmaFrag }
      : { runtime: "automatic", importSource };
    plugins.push(plugin("transform-react-jsx", { ...runtime, useSpread: true, throwIfNamespace: false }));
  }
  if (features.has("using")) plugins.push(plugin("transform-explicit-resource-management"));
  if (features.has("regexps")) {
    plugins.push(plugin("transform-regexp-modifiers"), plugin("transform-duplicate-named-capturing-groups-regex"));
  }
  if (features.has("phases")) plugins.push(parsePhases);
  if (commonjs) {
    const isHosted = commonjs === "hosted";
    if (features.has("import.meta") && !isHosted) plugins.push(importMetaInCommonJs);
    if (features.has("phases")) plugins.push(refuseSourceImports, plugin("proposal-import-defer"));
    const interop = isHosted ? { importInterop: "none", strict: true } : {};
    plugins.push(plugin("transform-export-namespace-from"), plugin("transform-modules-commonjs", interop));
    if (isHosted) plugins.push(hostModule);
  }
  return plugins;
}

/** Rewrites `parsed.file` in place. */
export function lower({ file, text }: Parsed, filename: string, plugins: Babel.PluginItem[]): void {
  const alone = { configFile: false, babelrc: false, browserslistConfigFile: false, inputSourceMap: false };
  const inPlace = { cloneInputAst: false, code: false, highlightCode: false, sourceType: file.program.sourceType };
  try {
    const options = { ...alone, ...inPlace, filename, plugins } as unknown as Babel.TransformOptions;
    load<typeof Babel>("@babel/core").transformFromAstSync(file, text, options);
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    const [reason, ...frame] = (error as Error).message.replace(`${resolve(filename)}: `, "").split("\n");
    const line = /^> *(\d+) \|/m.exec(frame.join("\n"))?.[1];
    const column = /^ *\| ([ \t]*)\^/m.exec(frame.join("\n"))?.[1].length ?? 0;
    const position = line === undefined ? undefined : { line: Number(line), column };
    throw new SourceError({ code: "EFFC_UNSUPPORTED", reason, position }, filename, text);
  }
}
