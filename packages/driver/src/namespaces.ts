// What Babel's TypeScript plugin lacks for namespaces: `export let`, and a name exported by another block of the same
// namespace. Both become properties, as tsc has them.
//   namespace N { export let n = 0; n++; }   becomes   namespace N { N.n = 0; N.n++; }
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";

const unwrap = (node: t.Node) => (node.type === "ExportNamedDeclaration" ? node.declaration : node);
const isMutable = (node: t.Node): node is t.VariableDeclaration =>
  t.isVariableDeclaration(node) && node.kind !== "const";

function exportsOf({ body }: t.TSModuleDeclaration): t.Declaration[] {
  if (body?.type !== "TSModuleBlock") return body ? [body] : [];
  return body.body.flatMap((node) => (node.type === "ExportNamedDeclaration" && node.declaration) || []);
}

function namesOf(node: t.Declaration): string[] {
  if (node.type !== "TSEnumDeclaration" && node.type !== "TSModuleDeclaration") {
    return Object.keys(t.getOuterBindingIdentifiers(node));
  }
  return node.id.type === "Identifier" ? [node.id.name] : [];
}

/** The names that `block` must read from the namespace object. */
function sharedNames(block: t.TSModuleDeclaration, siblings: t.Node[]): Set<string> {
  const blocks = siblings.map(unwrap).filter((node) => t.isTSModuleDeclaration(node));
  const names = new Set(
    blocks
      .filter(({ id }) => t.isNodesEquivalent(id, block.id))
      .flatMap(exportsOf)
      .flatMap(namesOf),
  );
  for (const statement of t.isTSModuleBlock(block.body) ? block.body.body : []) {
    const declaration = unwrap(statement);
    if (!t.isDeclaration(declaration) || (declaration !== statement && isMutable(declaration))) continue;
    for (const name of namesOf(declaration)) names.delete(name);
  }
  return names;
}

function qualify(path: NodePath<t.TSModuleDeclaration>, names: Set<string>): void {
  const { node } = path;
  const body = path.get("body");
  if (names.size === 0 || node.declare || node.id.type !== "Identifier" || !body.isTSModuleBlock()) return;
  const namespace = node.id.name;

  const isLocal = (at: NodePath, name: string) => at.scope.getBinding(name)?.scope.path.isDescendant(body);
  body.traverse({
    TSType: (type) => type.skip(),
    Identifier(use) {
      const { name } = use.node;
      if (!names.has(name) || isLocal(use, name)) return;
      const isPatternValue = use.key === "value" && use.parentPath.parentPath?.isObjectPattern();
      if (!isPatternValue && !t.isReferenced(use.node, use.parent) && !t.isBinding(use.node, use.parent)) return;
      if (use.parentPath.isClassMethod() || (use.key === "id" && !use.parentPath.isVariableDeclarator())) return;
      if (isLocal(use, namespace) || body.scope.hasOwnBinding(namespace)) {
        throw use.buildCodeFrameError(
          `A local ${namespace} hides the namespace that holds ${name}. Rename one of them.`,
        );
      }
      if (use.parent.type === "ObjectProperty") use.parent.shorthand = false;
      const property = t.inherits(t.memberExpression(t.identifier(namespace), t.identifier(name)), use.node);
      (use.container as unknown as Record<string, t.Node>)[use.key!] = property;
    },
  });
  body.node.body = body.node.body.flatMap((inner) => {
    const declaration = unwrap(inner)!;
    if (declaration === inner || !isMutable(declaration)) return [inner];
    return declaration.declarations.flatMap(({ id, init }) =>
      init ? [t.expressionStatement(t.assignmentExpression("=", id as t.LVal, init))] : [],
    );
  });
}

export function qualifyNamespaces(program: NodePath<t.Program>): void {
  // All the names are found first, since rewriting one block removes declarations that another needs.
  const blocks: [NodePath<t.TSModuleDeclaration>, Set<string>][] = [];
  program.traverse({
    TSModuleDeclaration(path) {
      const statement = path.parentPath.isExportNamedDeclaration() ? path.parentPath : path;
      blocks.push([path, sharedNames(path.node, statement.inList ? (statement.container as t.Node[]) : [path.node])]);
    },
  });
  for (const [path, names] of blocks.reverse()) qualify(path, names);
}
