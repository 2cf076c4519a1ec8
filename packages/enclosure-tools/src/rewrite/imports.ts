// Checks each use of what another package exports. The module itself is loaded as ever, so code outside every
// enclosure gets the very objects that it would get without them.
//   import { key } from "secrets"; f(key)   =>   f(guard.use(key, 0))
import type { NodePath, Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { RUNTIME } from "../../../enclosure/src/policy";
import { isClassified } from "../../../enclosure/src/syscalls/classes";
import type { Origin } from "../graph";
import { type Imported, type SourceFile, Unsupported } from "./file";
import { bindingOf, child, isGlobal, isValue, literalText, propertyName, rootOf, valueOf } from "./syntax";

const INTEROP = /interop|__importDefault|__importStar|__toESM/i;

const isType = (node: t.Node): boolean =>
  (node as t.ImportDeclaration).importKind === "type" || (node as t.ExportNamedDeclaration).exportKind === "type";

const nameOf = (node: t.Identifier | t.StringLiteral): string => (node.type === "Identifier" ? node.name : node.value);

function isRequire(callee: NodePath): boolean {
  const made = valueOf(bindingOf(callee));
  if (!made?.isCallExpression()) return isGlobal(callee, "require");
  const { callee: maker } = made.node;
  return /createRequire/.test(maker.type === "Identifier" ? maker.name : (propertyName(maker) ?? ""));
}

export const requiredBy = (path: NodePath): string | undefined =>
  path.isCallExpression() && isRequire(child(path, "callee")) ? literalText(path.node.arguments[0]) : undefined;

export const originOf = (file: SourceFile, specifier: string): Origin =>
  file.program.graph.originOf(specifier, file.filename);

/** The import that `path` is, or is a property of. */
function derivedFrom(file: SourceFile, path: NodePath): Imported | undefined {
  const root = rootOf(path);
  const name = root === path ? "*" : propertyName(path.node);
  const specifier = requiredBy(root);
  if (specifier !== undefined) return { origin: originOf(file, specifier), specifier, name };
  if (root.isCallExpression() && root.node.arguments.length > 0) {
    const { callee } = root.node;
    const isInterop = INTEROP.test(callee.type === "Identifier" ? callee.name : (propertyName(callee) ?? ""));
    return isInterop ? derivedFrom(file, child(root, "arguments.0")) : undefined;
  }
  if (root.isAwaitExpression() && t.isCallExpression(root.node.argument) && t.isImport(root.node.argument.callee)) {
    const text = literalText(root.node.argument.arguments[0]);
    return text === undefined ? undefined : { origin: originOf(file, text), specifier: text, name };
  }
  // What the project picks out of a package is data to hand over, and no mention of that package.
  const known = file.importOf(root);
  if (!known || path.getFunctionParent() || (file.isMain && known.origin !== "effc")) return undefined;
  return root === path ? known : { ...known, name };
}

/** Finds the variables that hold imports. */
export function findImports(file: SourceFile): Visitor {
  const bind = (target: NodePath, value: NodePath): void => {
    const imported = value.node && (target.isIdentifier() || target.isPattern()) && derivedFrom(file, value);
    if (!imported) return;
    const keys = t.isObjectPattern(target.node) ? target.node.properties : [];
    for (const name of Object.keys(target.getBindingIdentifiers())) {
      const binding = target.scope.getBinding(name);
      const key = keys.find(
        (each): each is t.ObjectProperty => t.isObjectProperty(each) && t.isIdentifier(each.value, { name }),
      )?.key;
      if (binding)
        file.imported.set(
          binding,
          target.isIdentifier() ? imported : { ...imported, name: t.isIdentifier(key) ? key.name : undefined },
        );
    }
  };
  const declare = (local: string, specifier: string, name: string): void => {
    const binding = file.path.scope.getBinding(local);
    if (binding) file.imported.set(binding, { origin: originOf(file, specifier), specifier, name });
  };
  for (const node of file.path.node.body) {
    if (node.type === "TSImportEqualsDeclaration" && node.moduleReference.type === "TSExternalModuleReference") {
      declare(node.id.name, node.moduleReference.expression.value, "*");
    }
    if (node.type !== "ImportDeclaration" || isType(node)) continue;
    for (const each of node.specifiers) {
      if (!isType(each))
        declare(each.local.name, node.source.value, each.type === "ImportSpecifier" ? nameOf(each.imported) : "*");
    }
  }
  return {
    VariableDeclarator: (path) => bind(path.get("id"), child(path, "init")),
    AssignmentExpression: (path) => bind(path.get("left"), child(path, "right")),
  };
}

const isUnclassified = ({ origin, specifier }: Pick<Imported, "origin" | "specifier">): boolean =>
  origin === "builtin" && !isClassified(specifier.replace(/^node:/, ""));

/** No call can stand in an `export ... from`, so the runtime is told what passes through. */
function noteReexport(file: SourceFile, path: NodePath<t.ExportNamedDeclaration | t.ExportAllDeclaration>): void {
  const { node } = path;
  const note = (origin: Origin | undefined, exports: () => t.Expression): void => {
    const from = file.other(origin);
    if (!from) return;
    if (file.program.loadsUnderPolicy(file.own)) file.reexported.add(file.indexOf(from));
    const isOwnCode = file.program.hasDefault(from) && file.program.loadsUnderPolicy(file.own);
    if (file.program.isConfined(from) && !isOwnCode)
      file.closing.push(t.expressionStatement(file.guard("passOn", exports(), file.indexOf(from))));
  };
  const namespace = (source: string) => (): t.Expression => {
    const name = file.fresh("exports");
    file.closing.push(t.importDeclaration([t.importNamespaceSpecifier(t.identifier(name))], t.stringLiteral(source)));
    return t.identifier(name);
  };
  if (node.source) {
    const origin = originOf(file, node.source.value);
    if (isUnclassified({ origin, specifier: node.source.value })) {
      file.opening.push(
        t.expressionStatement(file.guard("unclassified", t.nullLiteral(), t.stringLiteral(node.source.value))),
      );
    }
    return note(origin, namespace(node.source.value));
  }
  for (const each of (node as t.ExportNamedDeclaration).specifiers) {
    const imported = each.type === "ExportSpecifier" && file.imported.get(path.scope.getBinding(each.local.name)!);
    if (imported) note(imported.origin, namespace(imported.specifier));
  }
}

const trusting = ({ own }: SourceFile): string =>
  `Only if you trust "${own.name}", list it in enclosure.unconfined, and give it no policy.`;

function refuseUrl(file: SourceFile, source: t.StringLiteral | null | undefined): void {
  if (
    !source ||
    !file.program.loadsUnderPolicy(file.own) ||
    !/^\s*(data|https?|blob):/i.test(source.value.replace(/[\t\n\r]/g, ""))
  )
    return;
  throw new Unsupported(
    "A confined package imports a URL, whose code would run with no policy.",
    trusting(file),
    source,
  );
}

/** Whoever calls `import()` on such a module calls that export too, outside its enclosure. */
function refuseThen(file: SourceFile, node: t.ExportNamedDeclaration | t.ExportAllDeclaration): void {
  if (node.type !== "ExportNamedDeclaration" || !file.program.loadsUnderPolicy(file.own)) return;
  const declared = Object.keys(node.declaration ? t.getOuterBindingIdentifiers(node.declaration) : {});
  if (![...declared, ...node.specifiers.map(({ exported }) => nameOf(exported))].includes("then")) return;
  throw new Unsupported(
    'A confined module exports "then", which `import()` would call with no policy.',
    trusting(file),
    node,
  );
}

/** Shows the runtime's module `specifier` to the guard before a package's code can use it. */
function shareRuntime(file: SourceFile, specifier: string): void {
  const source = t.stringLiteral(specifier);
  const name = file.fresh("runtime");
  if (file.isModule) file.opening.push(t.importDeclaration([t.importNamespaceSpecifier(t.identifier(name))], source));
  const exports = file.isModule ? t.identifier(name) : t.callExpression(t.identifier("require"), [source]);
  file.opening.push(t.expressionStatement(file.guard("runtime", exports)));
}

export function checkImports(file: SourceFile): Visitor {
  const tags = new Map<string, string>();
  const shared = new Set<string>();
  return {
    "StringLiteral|TemplateLiteral"({ node, key, parent, parentPath }: NodePath) {
      const text = file.isMain ? undefined : literalText(node);
      if (text === undefined || !RUNTIME.test(text) || shared.has(text)) return;
      if (key === "source" ? isType(parent) : requiredBy(parentPath!) === undefined) return;
      shared.add(text);
      shareRuntime(file, text);
    },

    ImportDeclaration: ({ node }) => refuseUrl(file, node.source),
    "ExportNamedDeclaration|ExportAllDeclaration"(path: NodePath<t.ExportNamedDeclaration | t.ExportAllDeclaration>) {
      refuseUrl(file, path.node.source);
      if (isType(path.node)) return;
      refuseThen(file, path.node);
      noteReexport(file, path);
    },

    Identifier(path) {
      file.loadsAtRunTime ||= path.node.name === "createRequire";
      const imported = file.importOf(path);
      if (!imported || !isValue(path)) return;
      const from = file.other(imported.origin);
      if (from) file.wrap(path, (node) => file.guard("use", node, file.indexOf(from)));
      else if (isUnclassified(imported))
        file.wrap(path, (node) => file.guard("unclassified", node, t.stringLiteral(imported.specifier)));
    },

    // Nothing but a name can be a tag.
    JSXIdentifier(path) {
      const from =
        path.key === "object" || (path.key === "name" && !t.isJSXAttribute(path.parent))
          ? file.other(file.importOf(path)?.origin)
          : undefined;
      const { name } = path.node;
      if (!from || !file.program.isConfined(from) || path.scope.getBinding(name)!.kind !== "module") return;
      if (path.key === "name" && /^[a-z]/.test(name)) return;
      if (!tags.has(name)) {
        tags.set(name, file.fresh(name));
        const value = file.guard("use", t.identifier(name), file.indexOf(from));
        file.opening.push(t.variableDeclaration("const", [t.variableDeclarator(t.identifier(tags.get(name)!), value)]));
      }
      file.last(() => (path.node.name = tags.get(name)!));
    },

    CallExpression(path) {
      const { node } = path;
      const callee = child(path, "callee");
      const called = file.importOf(rootOf(callee));
      if (called?.specifier === "effc" && (propertyName(callee.node) ?? called.name) === "perform") {
        if (!path.parentPath.isExpressionStatement()) file.wrap(path, (call) => file.guard("answer", call));
        return;
      }
      const specifier = node.callee.type === "Import" ? literalText(node.arguments[0]) : requiredBy(path);
      const origin = specifier === undefined ? undefined : originOf(file, specifier);
      const from = file.other(origin);
      file.loadsAtRunTime ||= specifier === undefined && (node.callee.type === "Import" || isRequire(callee));
      if (node.callee.type !== "Import") {
        if (from)
          file.wrap(path, (call) => file.guard("require", t.arrowFunctionExpression([], call), file.indexOf(from)));
        return;
      }
      const isUrl = specifier !== undefined && /^[^/]*:/.test(specifier);
      file.wrapLast(path, () => {
        const [written, ...options] = node.arguments;
        const text = t.identifier(file.fresh("specifier"));
        // A bundler must still see a literal, or the pattern of a template.
        const keeps =
          specifier !== undefined ||
          (file.program.plan.bundled && written.type === "TemplateLiteral" && isPlain(written));
        const load = t.arrowFunctionExpression(
          keeps ? [] : [text],
          t.callExpression(t.import(), [keeps ? written : text, ...options]),
        );
        const known = typeof origin === "object" && !isUrl ? [file.indexOf(origin)] : [];
        return file.guard("import", load, keeps ? t.cloneNode(written) : written, ...known);
      });
    },
  } as Visitor;
}

/** Whether a template can be evaluated twice. */
const isPlain = ({ expressions }: t.TemplateLiteral): boolean => expressions.every((part) => t.isIdentifier(part));
