// Statements. Only what they do with values matters, and not the order in which they do it.
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { evaluate } from "./expressions";
import { classValue, functionValue } from "./functions";
import { given } from "./guards";
import { EMPTY, OUTSIDE, type Slot } from "./model";
import { assign } from "./patterns";
import { child, children, partsAt, type Site } from "./writer";

function declare(site: Site, path: NodePath<t.VariableDeclaration>, item: Slot): void {
  for (const declarator of children(path, "declarations")) {
    const value = site.out.either(item, evaluate(site, child(declarator, "init")));
    assign(site, child(declarator, "id"), value);
    if (path.node.kind.endsWith("using")) site.out.call(site.caller, OUTSIDE, value, []);
  }
}

/** The value of a function or class declaration, which is also given to its name. */
export function declared(site: Site, path: NodePath): Slot {
  const { out } = site;
  const { id } = path.node as t.FunctionDeclaration;
  const value = path.isClass() ? classValue(site, path) : functionValue(site, path);
  const block = path.parentPath!;
  if (!id) return value;
  out.flow(value, out.variable(block, id.name));
  // In sloppy mode a block's function is also a variable of the function around it, which Babel's scopes leave out.
  if (path.isFunction() && !block.isProgram() && !block.parentPath!.isFunction() && !block.isInStrictMode()) {
    out.escape(value);
    for (let { scope } = block; scope; scope = scope.parent) out.flow(OUTSIDE, out.slotOf(scope.getOwnBinding(id.name)));
  }
  return value;
}

function loopOver(site: Site, path: NodePath, value: Slot): void {
  const left = child(path, "left");
  if (left.isVariableDeclaration()) declare(site, left, value);
  else assign(site, left, value);
  run(site, child(path, "body"));
}

/** An enum or a namespace is an object that the analysis does not follow, as is any variable that it hides. */
function shadow({ out }: Site, path: NodePath, id: t.Node): void {
  if (!t.isIdentifier(id)) return;
  for (let { scope } = path; scope; scope = scope.parent) out.share(out.slotOf(scope.getOwnBinding(id.name)));
}

export function run(site: Site, path: NodePath): void {
  const { out } = site;
  const { node } = path;
  const part = (key: string): Slot => evaluate(site, child(path, key));
  if (!node) return;
  if ((node as t.VariableDeclaration).declare) {
    for (const name of Object.keys(t.getOuterBindingIdentifiers(node))) out.share(out.variable(path, name));
    return;
  }
  switch (node.type) {
    case "VariableDeclaration":
      return declare(site, path as NodePath<t.VariableDeclaration>, EMPTY);
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return void declared(site, path);
    case "IfStatement":
      part("test");
      run(given(site, child(path, "test"), true), child(path, "consequent"));
      return run(given(site, child(path, "test"), false), child(path, "alternate"));
    case "ReturnStatement":
      return out.flow(part("argument"), site.result);
    case "ThrowStatement":
      return out.escape(part("argument"));
    case "CatchClause":
      assign(site, child(path, "param"), OUTSIDE);
      return run(site, child(path, "body"));
    case "ForInStatement":
      part("right");
      return loopOver(site, path, OUTSIDE);
    case "ForOfStatement":
      return loopOver(site, path, out.either(out.iterate(site.caller, part("right")), node.await ? OUTSIDE : EMPTY));
    case "WithStatement":
      out.isOpaque = true;
      out.escape(part("object"));
      return run(site, child(path, "body"));
    case "LabeledStatement":
      return run(site, child(path, "body"));
    case "BreakStatement":
    case "ContinueStatement":
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
    case "TSDeclareFunction":
      return;
    case "TSEnumDeclaration":
      shadow(site, path, node.id);
      for (const member of children(path, node.body ? "body.members" : "members"))
        out.escape(evaluate(site, child(member, "initializer")));
      return;
    case "TSModuleDeclaration":
    case "TSImportEqualsDeclaration":
      // What a namespace exports is a property, and a variable in each namespace that is merged with it.
      out.isOpaque = true;
      return node.type === "TSModuleDeclaration" ? run(site, child(path, "body")) : undefined;
    default:
      if (t.isExpression(node)) return void evaluate(site, path);
      for (const key of t.VISITOR_KEYS[node.type]) for (const item of partsAt(path, key)) run(site, item);
  }
}
