// What Babel's TypeScript plugin lacks for namespaces: `export let`, and a name exported by another block of the same
// namespace. Both become properties, as tsc has them.
//   namespace N { export let n = 0; n++; }   becomes   namespace N { N.n = 0; N.n++; }
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";

type Block = NodePath<t.TSModuleDeclaration>;

const declared = (path: NodePath): NodePath =>
  path.isExportNamedDeclaration() ? (path.get("declaration") as NodePath) : path;
const unwrap = (node: t.Node) => (node.type === "ExportNamedDeclaration" ? node.declaration : node);
const isMutable = (node: t.Node): node is t.VariableDeclaration =>
  t.isVariableDeclaration(node) && node.kind !== "const";

/** Inside a `declare`, everything is exported. */
function exportsOf(path: Block): NodePath[] {
  const body = path.get("body") as NodePath;
  if (!body.isTSModuleBlock()) return body.node ? [body] : [];
  const isAmbient = path.find(({ node }) => t.isTSModuleDeclaration(node, { declare: true }));
  const exported = body.get("body").filter((statement) => isAmbient || statement.isExportNamedDeclaration());
  return exported.map(declared).filter(({ node }) => node);
}

/** The blocks of the namespace that `path` is one of. An exported one may have others in other blocks of its parent. */
function blocksOf(path: Block): Block[] {
  const statement = path.parentPath.isExportNamedDeclaration() ? path.parentPath : path;
  const parent = path.findParent((outer) => outer.isTSModuleDeclaration()) as Block | null;
  const candidates =
    parent && (statement !== path || path.parentPath === parent)
      ? blocksOf(parent).flatMap(exportsOf)
      : [...statement.getAllPrevSiblings(), statement, ...statement.getAllNextSiblings()].map(declared);
  return candidates.filter(
    (other): other is Block => other.isTSModuleDeclaration() && t.isNodesEquivalent(other.node.id, path.node.id),
  );
}

function namesOf(node: t.Node): string[] {
  if (node.type !== "TSEnumDeclaration" && node.type !== "TSModuleDeclaration") {
    return Object.keys(t.getOuterBindingIdentifiers(node));
  }
  return node.id.type === "Identifier" ? [node.id.name] : [];
}

/** The names that a block must read from the namespace object. */
function sharedNames(path: Block): Set<string> {
  const { body } = path.node;
  const names = new Set(
    blocksOf(path)
      .flatMap(exportsOf)
      .flatMap(({ node }) => namesOf(node)),
  );
  for (const statement of t.isTSModuleBlock(body) ? body.body : body ? [body] : []) {
    const declaration = unwrap(statement);
    if (!t.isDeclaration(declaration) || (declaration !== statement && isMutable(declaration))) continue;
    for (const name of namesOf(declaration)) names.delete(name);
  }
  return names;
}

function qualify(path: Block, names: Set<string>): void {
  const { node } = path;
  const body = path.get("body") as NodePath;
  if (names.size === 0 || node.declare || node.id.type !== "Identifier" || !body.node) return;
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
  if (!body.isTSModuleBlock()) return;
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
  const blocks: [Block, Set<string>][] = [];
  program.traverse({
    TSModuleDeclaration: (path) => void blocks.push([path, sharedNames(path)]),
  });
  for (const [path, names] of blocks.reverse()) qualify(path, names);
}
