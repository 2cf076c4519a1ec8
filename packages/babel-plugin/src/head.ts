// The first statements of a file that other plugins are done with: coverage's table, Jest's mocks, and the runtime.
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as Babel from "@babel/core";
import * as t from "@babel/types";
import { installFolder } from "@effc/project";
import type { Hoistable } from "./order";

const RUNTIME = "effc/runtime/v2";

/** Babel gives the `require`s that it makes of imports a priority of 3. */
const ABOVE_IMPORTS = 4;
const RUNTIME_FIRST = 6;

/** Istanbul's function calls no code of the user's, so the compiler is shown an empty one. The result restores it. */
export function hideCoverageTable(program: t.Program): () => void {
  const isTable = (node: t.Node) => t.isFunctionDeclaration(node) && !node.loc && /^cov_\w+$/.test(node.id?.name ?? "");
  const table = program.body.find(isTable) as t.FunctionDeclaration | undefined;
  if (!table) return () => {};
  const { body, id } = table;
  table.body = t.blockStatement([]);
  return () => {
    for (const node of program.body) if (t.isFunctionDeclaration(node) && node.id?.name === id!.name) node.body = body;
  };
}

/** Marks where the first `count` statements end. The result keeps what then stands before the mark above the imports. */
export function keepRaised(program: t.Program, count: number): () => void {
  if (count === 0) return () => {};
  const mark = "\0raised";
  program.body.splice(count, 0, t.importDeclaration([], t.stringLiteral(mark)));
  return () => {
    const end = program.body.findIndex((node) => t.isImportDeclaration(node) && node.source.value === mark);
    program.body.splice(end, 1);
    for (const node of program.body.slice(0, end) as Hoistable[]) node._blockHoist = ABOVE_IMPORTS;
  };
}

export interface Specifiers {
  effc: string;
  runtime: string;
}

/** How Jest finds effc from `file`. A linked package that does not depend on it is pointed at this copy. */
export function specifiersFor(file: string): Specifiers {
  try {
    createRequire(file).resolve(RUNTIME);
    return { effc: "effc", runtime: RUNTIME };
  } catch {
    return { effc: join(installFolder, "index.cjs"), runtime: join(installFolder, "runtime-v2.cjs") };
  }
}

/** Makes a `require` of the runtime's import, which is the first statement, so that a hoisted mock can use it. */
export function requireRuntime(file: Babel.BabelFile, runtime: string = RUNTIME): void {
  const { body } = file.ast.program;
  const [first] = body;
  if (t.isImportDeclaration(first)) {
    if (first.source.value !== runtime) return;
    // A module may have variables of these names, which Babel would rename later, and our uses with them.
    for (const name of ["require", "module"]) file.scope.rename(name);
    const names = (first.specifiers as t.ImportSpecifier[]).map(({ imported, local }) =>
      t.objectProperty(imported, local),
    );
    const call = t.callExpression(t.identifier("require"), [first.source]);
    body[0] = t.inheritsComments(
      t.variableDeclaration("const", [t.variableDeclarator(t.objectPattern(names), call)]),
      first,
    );
  }
  (body[0] as Hoistable)._blockHoist = RUNTIME_FIRST;
}

/**
 * Keeps automock away from the runtime. Only the test file speaks for `effc` itself, ahead of its own mocks, so that a
 * test may still mock that on purpose. Jest also compiles files that run outside a test, where `@jest/globals` throws.
 */
export function unmockRuntime({ template }: typeof Babel, program: t.Program, { effc, runtime }: Specifiers): void {
  const unmock: Hoistable = template.statement.ast`try {
    require("@jest/globals").jest.deepUnmock(${t.stringLiteral(runtime)});
    if (!require.main || require.main === module) require("@jest/globals").jest.deepUnmock(${t.stringLiteral(effc)});
  } catch {}`;
  unmock._blockHoist = RUNTIME_FIRST;
  program.body.unshift(unmock);
}
