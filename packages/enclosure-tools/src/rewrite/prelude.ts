// The lines that open a file: its helpers, its facts, and the start of its own code.
import { parse } from "@babel/parser";
import * as t from "@babel/types";
import type { SourceFile } from "./file";

const ENTRY = "effc/enclosure/v1";
/** Where the library puts itself once it has loaded. */
const KEY = "effc.enclosure.v1";

const id = (name: string): t.Identifier => t.identifier(name);
const declare = (kind: "var" | "const", name: t.LVal, value?: t.Expression): t.Statement =>
  t.variableDeclaration(kind, [t.variableDeclarator(name as t.Identifier, value)]);

/** The prelude of a script uses these names, and a declaration of one would be hoisted above it. */
export function freeNames(file: SourceFile): void {
  const { scope } = file.path;
  if (file.isModule) return;
  if (scope.hasOwnBinding("globalThis")) scope.rename("globalThis");
  if (scope.hasOwnBinding("module") && scope.getOwnBinding("module")!.kind !== "var") scope.rename("module");
  const required = scope.getOwnBinding("require");
  if (required && (required.kind !== "var" || required.constantViolations.some((path) => path.isFunctionDeclaration())))
    scope.rename("require");
}

/** Vitest's stand-ins for `module` and `exports` run its own code, which no policy allows. So Node runs the script. */
export function leaveToNode({ path }: SourceFile): void {
  const { program } = parse(`
    const all = require(__filename);
    module.exports = all;
    if (all?.__esModule && "default" in all) exports.default = all.default;`);
  path.node.body = t.cloneNode(program, true, true).body;
}

export function addPrelude(file: SourceFile): void {
  const { body } = file.path.node;
  const begin = t.expressionStatement(file.guard("begin", ...file.reexported));
  const facts = t.valueToNode(file.program.factsOf(file));
  const open = t.callExpression(file.helper("open"), [facts]);
  const helpers = [...file.helpers];
  const prelude: t.Statement[] = [];
  if (file.isModule) {
    const opened = file.fresh("opened");
    const get = t.returnStatement(t.assignmentExpression("??=", id(opened), open));
    prelude.push(
      t.importDeclaration(
        helpers.map(([name, local]) => t.importSpecifier(id(local), id(name))),
        t.stringLiteral(ENTRY),
      ),
      declare("var", id(opened)),
      t.functionDeclaration(id(file.guardName), [], t.blockStatement([get])),
    );
  } else {
    const loaded = t.memberExpression(id("globalThis"), t.stringLiteral(KEY), true);
    const library = t.logicalExpression("??", loaded, t.callExpression(id("require"), [t.stringLiteral(ENTRY)]));
    const pattern = t.objectPattern(helpers.map(([name, local]) => t.objectProperty(id(name), id(local))));
    prelude.push(declare("const", pattern, library), declare("const", id(file.guardName), open));
  }
  const { program, own, isModule } = file;
  if (program.plan.bundled && !program.plan.hooksRequire && !isModule && program.isConfined(own))
    prelude.push(t.expressionStatement(file.guard("script", id("module"))));
  body.unshift(...prelude, begin, ...file.opening);
  body.push(...file.closing);
}
