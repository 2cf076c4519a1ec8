// One file to its summary. Whatever is not understood counts as a possible control clause.
import type * as Traverse from "@babel/traverse";
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { isCompiled, type Parsed } from "@effc/driver";
import { isRelative, isSource, load } from "@effc/project";
import { FORMS, isForm } from "@effc/semantics";
import { clausesOf, isPlainObject, isWrittenInline, makesPlain } from "./clauses";
import { importOf, inner, keyOf, nameOf, outer, referenceOf, requiredBy, valueOf } from "./names";
import type { Export, Reference, Summary } from "./summary";

const KEY_MAKERS = new Set(["fromEntries", "defineProperty", "defineProperties", "Proxy", "Reflect", "groupBy"]);

const isEffcExport = (reference: Reference | undefined): reference is Reference => reference?.specifier === "effc";
const isHandleForm = (reference: Reference | undefined) =>
  isEffcExport(reference) && isForm(reference.name) && FORMS[reference.name].handles;
const holdsHandle = (reference: Reference | undefined) =>
  isHandleForm(reference) || (isEffcExport(reference) && /^(\*|default)$/.test(reference.name));
const isHandleCall = (path: NodePath): path is NodePath<t.CallExpression> =>
  path.isCallExpression() && isHandleForm(referenceOf(path.get("callee")));

const exportOf = (value: NodePath | undefined, reference?: Reference): Export =>
  value?.node ? { reference, isPlain: isPlainObject(value), makesPlain: makesPlain(value) } : { reference };

function addExports(path: NodePath<t.ExportDeclaration>, summary: Summary): void {
  const { node } = path;
  if (!path.parentPath.isProgram() || node.exportKind === "type") return;
  const addBinding = (name: string, local: string) => {
    const binding = path.scope.getBinding(local);
    summary.exports.set(name, exportOf(valueOf(binding), importOf(binding)));
  };
  if (node.type === "ExportAllDeclaration") summary.reexports.push(node.source.value);
  else if (node.type === "ExportDefaultDeclaration") {
    const value = path.get("declaration") as NodePath;
    summary.exports.set("default", exportOf(value, referenceOf(value)));
  } else {
    for (const name of Object.keys(node.declaration ? t.getOuterBindingIdentifiers(node.declaration) : {})) {
      addBinding(name, name);
    }
    for (const specifier of (path as NodePath<t.ExportNamedDeclaration>).get("specifiers")) {
      const exported = nameOf(specifier.node.exported);
      const local = specifier.isExportSpecifier() ? specifier.get("local") : undefined;
      if (!node.source) summary.exports.set(exported, exportOf(local, referenceOf(local!)));
      else {
        const reference = { specifier: node.source.value, name: local ? nameOf(local.node) : "*" };
        summary.exports.set(exported, { reference });
      }
    }
  }
}

/** A `handle` form that is used other than by calling it may be called from anywhere. */
function addUse(expression: NodePath, reference: Reference, summary: Summary): void {
  const path = outer(expression);
  summary.hidesHandles ||= holdsHandle(reference) && !(path.key === "callee" && isHandleCall(path.parentPath!));
}

function addHandle(call: NodePath<t.CallExpression>, summary: Summary): void {
  const clauses = call.get("arguments")[2];
  const isHidden = !clauses || call.node.arguments.some((argument) => t.isSpreadElement(argument));
  summary.handles.push(
    isHidden ? { clauses: "unknown", inline: false } : { clauses: clausesOf(clauses), inline: isWrittenInline(clauses) },
  );
}

const lineOf = (node: t.Node): number => node.loc!.start.line;

function addName(path: NodePath<t.Identifier | t.JSXIdentifier>, summary: Summary): void {
  const { name } = path.node;
  const parent = path.parentPath;
  if (parent.isExportSpecifier() || parent.isTSTypeQuery() || parent.isTSTypeReference()) return;
  const reference = referenceOf(path);
  const member = path.key === "object" && referenceOf(parent);
  if (member) addUse(parent, member, summary);
  else if (reference) addUse(path, reference, summary);

  if (name === "exports" || name === "module") summary.exportsCommonJs ||= !path.scope.getBinding(name);
  const loadsNothing = path.key === "object" && /^(resolve|main|extensions)$/.test(keyOf(parent.node) ?? "");
  const loadsByName = name === "require" && requiredBy(parent.node) === undefined && !loadsNothing;
  const isTested = parent.isUnaryExpression();
  if (name === "eval" || (loadsByName && !isTested))
    summary.runsUnseen ??= { line: lineOf(path.node), by: name === "eval" ? "eval" : "require" };
  // Text given to `Function` sees none of the file's names, so it has no `handle` unless one is passed to it.
  if (name === "Function") summary.computesKeys = true;
}

function addImports({ survey }: Parsed, summary: Summary): void {
  for (const { source, node } of survey.imports.toSorted((a, b) => b.source.start! - a.source.start!)) {
    const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
    if (importKind === "type" || exportKind === "type") continue;
    summary.imports.set(source.value, lineOf(source));
    const isFollowed = t.isImportOrExportDeclaration(node) || requiredBy(node) === "effc";
    if (source.value === "effc" && !isFollowed) summary.hidesHandles = true;
  }
}

export function summarise(parsed: Parsed): Summary {
  const summary: Summary = {
    ...{ handles: [], exports: new Map(), reexports: [], imports: new Map(), exportsCommonJs: false },
    ...{ hidesHandles: false, isCompiled: isCompiled(parsed.survey), spellsControl: false, computesKeys: false },
    hasJsx: parsed.survey.features.has("jsx"),
  };
  addImports(parsed, summary);

  function enter(path: NodePath): void {
    const { node } = path;
    if (path.isExportDeclaration()) addExports(path, summary);
    else if (isHandleCall(path)) addHandle(path, summary);

    const word = t.isIdentifier(node)
      ? node.name
      : t.isStringLiteral(node)
        ? node.value
        : t.isTemplateElement(node) && node.value.cooked;
    if (word === "control") summary.spellsControl = true;
    // A copy of the runtime has the key under which copies find each other.
    if (word && word.startsWith("effc.runtime.")) summary.isCompiled = true;
    if (word && KEY_MAKERS.has(word)) summary.computesKeys = true;
    if ((t.isProperty(node) || t.isMethod(node)) && keyOf(node) === undefined) summary.computesKeys = true;
    if (t.isMemberExpression(node) && keyOf(node) === undefined && isAssigned(path)) summary.computesKeys = true;

    if (path.isReferencedIdentifier()) addName(path as NodePath<t.Identifier>, summary);
    if (t.isImport(node) && !t.isStringLiteral((path.parent as t.CallExpression).arguments[0]))
      summary.runsUnseen ??= { line: lineOf(node), by: "import" };
    if (t.isMemberExpression(node) && /^(glob|context|webpackContext|require)$/.test(keyOf(node) ?? "")) {
      const object = inner(path.get("object") as NodePath).node;
      if (t.isMetaProperty(object) || (t.isIdentifier(object) && /^(require|module)$/.test(object.name)))
        summary.runsUnseen ??= { line: lineOf(node), by: t.isMetaProperty(object) ? "import" : "require" };
    }
    // A bundler takes the source that `new URL("./worker.ts", import.meta.url)` names into the same build.
    const url = t.isNewExpression(node) && t.isIdentifier(node.callee, { name: "URL" }) && node.arguments[0];
    if (url && t.isStringLiteral(url) && isRelative(url.value) && isSource(url.value))
      summary.imports.set(url.value, lineOf(url));
    if (requiredBy(node) === "effc" && !path.parentPath!.isVariableDeclarator()) summary.hidesHandles = true;
  }
  load<typeof Traverse>("@babel/traverse").default(parsed.file, { enter });

  summary.hidesHandles ||=
    [...summary.exports.values()].some(({ reference }) => holdsHandle(reference)) || summary.reexports.includes("effc");
  return summary;
}

function isAssigned(member: NodePath): boolean {
  const { key, parentPath } = outer(member);
  if (key === "left") return !parentPath!.isBinary();
  return (
    parentPath!.isArrayPattern() ||
    parentPath!.isRestElement() ||
    (key === "value" && parentPath!.parentPath!.isObjectPattern())
  );
}
