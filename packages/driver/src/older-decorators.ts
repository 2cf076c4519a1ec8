// TypeScript's `experimentalDecorators` are lowered by TypeScript. Babel's own legacy decorators mean something else on
// a field, cannot stand on a parameter, and give no metadata.
import { dirname } from "node:path";
import type * as Babel from "@babel/core";
import { generate } from "@babel/generator";
import * as t from "@babel/types";
import { decoratorsIn, type Position } from "@effc/compiler";
import { type Dialect, findTypeScript, load } from "@effc/project";
import type * as Tracing from "@jridgewell/trace-mapping";
import type TS from "typescript";
import { parseAs } from "./parse";
import { protectCasts } from "./print";
import { featureOf } from "./survey";

const NO_TYPESCRIPT =
  "experimentalDecorators need the compiler API of TypeScript 5.4 to 6. " +
  "Run: npm install --save-dev @typescript/typescript6 (it installs beside any other version).";

function firstDecorator(program: t.Program): t.Node | undefined {
  let found: t.Node | undefined;
  t.traverseFast(program, (node) => {
    if (featureOf(node) === "decorators") found ??= node;
  });
  return found;
}

/** TypeScript would leave these out without a word, since only its type checker objects to them. */
function misplacedDecorator(program: t.Program): t.Node | undefined {
  let found: t.Node | undefined;
  t.traverseFast(program, (node) => {
    const isPrivate = t.isPrivateName((node as t.ClassMethod).key);
    if (isPrivate || node.type === "ClassExpression" || node.type === "ObjectMethod") found ??= decoratorsIn(node)[0];
  });
  return found;
}

/** Gives each node the place that it has in the source. `maps` lead there, step by step. */
function relocate(program: t.Program, maps: Tracing.SourceMapInput[]): void {
  const { originalPositionFor, TraceMap } = load<typeof Tracing>("@jridgewell/trace-mapping");
  const traces = maps.map((map) => new TraceMap(map));
  const origin = (position: Position): Position | undefined =>
    traces.reduce<Position | undefined>((at, trace) => {
      const found = at && originalPositionFor(trace, at);
      return found?.line ? { line: found.line, column: found.column } : undefined;
    }, position);
  t.traverseFast(program, (node) => {
    const start = origin(node.loc!.start);
    const last = origin({ line: node.loc!.end.line, column: Math.max(node.loc!.end.column - 1, 0) }) ?? start;
    node.loc = start && ({ start, end: { line: last!.line, column: last!.column + 1 } } as t.SourceLocation);
  });
}

/** Removes the types with the decorators, and leaves JSX and modules as they are. */
function transpile(ts: typeof TS, file: t.File, isTSX: boolean, dialect: Dialect): t.Statement[] {
  protectCasts(file);
  const typed = generate(file, { sourceMaps: true, sourceFileName: "source", importAttributesKeyword: "with" });
  const { outputText, sourceMapText } = ts.transpileModule(typed.code, {
    fileName: isTSX ? "typed.tsx" : "typed.ts",
    compilerOptions: {
      ...dialect,
      useDefineForClassFields: dialect.useDefineForClassFields ?? true,
      jsx: ts.JsxEmit.Preserve,
      module: ts.ModuleKind.Preserve,
      target: ts.ScriptTarget.ES2022,
      sourceMap: true,
    },
  });
  const lowered = outputText.replace(/\/\/# sourceMappingURL=\S+\s*$/, "");
  const { program } = parseAs(file.program.sourceType, lowered, { filename: "lowered.jsx" });
  relocate(program, [sourceMapText!, typed.map as Tracing.SourceMapInput]);
  return program.body;
}

export const olderDecorators = (
  _: unknown,
  { filename, dialect }: { filename: string; dialect: Dialect },
): Babel.PluginObj => ({
  name: "effc-lower-older-decorators",
  manipulateOptions: (_options, parser: { plugins: string[] }) =>
    void parser.plugins.push("decorators-legacy", "decoratorAutoAccessors"),
  pre(file: Babel.BabelFile) {
    const { program } = file.ast;
    const first = firstDecorator(program);
    if (!first) return;
    const refuse = (node: t.Node, message: string): Error => file.hub.buildError(node, message, Error);
    const misplaced = misplacedDecorator(program);
    if (misplaced)
      throw refuse(
        misplaced,
        "experimentalDecorators stand only on a class declaration and on what is not #private in it.",
      );
    const { api } = findTypeScript(dirname(filename), (ts) => ts.ModuleKind?.Preserve !== undefined);
    if (!api) throw refuse(first, NO_TYPESCRIPT);
    program.body = transpile(api, file.ast, filename.endsWith("x"), dialect);
    file.scope.crawl();
  },
  visitor: {},
});
