// One file to its summary. Whatever is not understood counts as an escape, which only ever keeps more twins.
import type * as Traverse from "@babel/traverse";
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { isCompiled, type Parsed } from "@effc/driver";
import { isRelative, isSource, load } from "@effc/project";
import { clausesOf, isPlainObject, isWrittenInline, makesPlain } from "./clauses";
import { inner, isTracked, keyOf, nameOf, outer, placeOf, referenceOf, requiredBy, valueOf } from "./names";
import type { Export, Reference, Summary } from "./summary";

const HANDLE_FORMS = new Set(["handle", "handleShallow", "handleAsync"]);
const KEY_MAKERS = new Set(["fromEntries", "defineProperty", "defineProperties", "Proxy", "Reflect", "groupBy"]);

const isEffcExport = (reference: Reference | undefined): reference is { specifier: string; name: string } =>
  !!reference && "specifier" in reference && reference.specifier === "effc";
const isHandleForm = (reference: Reference | undefined) => isEffcExport(reference) && HANDLE_FORMS.has(reference.name);
const isHandleCall = (path: NodePath): path is NodePath<t.CallExpression> =>
  path.isCallExpression() && isHandleForm(referenceOf(path.get("callee")));

const exportOf = (value: NodePath | undefined, reference?: Reference): Export =>
  value?.node ? { reference, isPlain: isPlainObject(value), makesPlain: makesPlain(value) } : { reference };

function addExports(path: NodePath<t.ExportDeclaration>, summary: Summary): void {
  const { node } = path;
  if (!path.parentPath.isProgram() || node.exportKind === "type") return;
  const addBinding = (name: string, local: string) => {
    const value = valueOf(path.scope.getBinding(local));
    summary.exports.set(name, exportOf(value, value?.isFunction() ? referenceOf(value) : undefined));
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

/** Files one use of a function or an import: as a call from the function around it, or as an escape. */
function addUse(expression: NodePath, reference: Reference, summary: Summary): void {
  const path = outer(expression);
  const parent = path.parentPath!;
  if (parent.isExportSpecifier() || parent.isExportDefaultDeclaration()) return;
  const isCallee = path.key === "callee" && (parent.isCallExpression() || parent.isOptionalCallExpression());
  const mayBeHandle = isHandleForm(reference) || (isEffcExport(reference) && reference.name === "*");
  if (isCallee && mayBeHandle && !isHandleCall(parent)) summary.hidesHandles = true;
  const isBody = path.listKey === "arguments" && path.key === 1 && isHandleCall(parent);
  const caller = path.getFunctionParent();
  if (!isCallee && !isBody) summary.escapes.push(reference);
  else if (caller) summary.calls.get(placeOf(caller.node))!.push(reference);
}

function addHandle(call: NodePath<t.CallExpression>, summary: Summary): void {
  const [, body, clauses] = call.get("arguments");
  if (!clauses || call.node.arguments.some((argument) => t.isSpreadElement(argument))) {
    summary.handles.push({ clauses: "unknown", inline: false, body: body && referenceOf(body) });
  } else
    summary.handles.push({ clauses: clausesOf(clauses), inline: isWrittenInline(clauses), body: referenceOf(body) });
}

function addName(path: NodePath<t.Identifier | t.JSXIdentifier>, summary: Summary, escapeAll: () => void): void {
  const { name } = path.node;
  const parent = path.parentPath;
  if (parent.isExportSpecifier() || parent.isTSTypeQuery() || parent.isTSTypeReference()) return;
  const reference = referenceOf(path);
  const member = path.key === "object" && referenceOf(parent);
  if (member) addUse(parent, member, summary);
  else if (reference) addUse(path, reference, summary);

  if (name === "eval") escapeAll();
  if (name === "exports" || name === "module") summary.exportsCommonJs ||= !path.scope.getBinding(name);
  const loadsByName = name === "require" && requiredBy(parent.node) === undefined && keyOf(parent.node) === undefined;
  const isTested = parent.isUnaryExpression();
  if (name === "eval" || (loadsByName && !isTested)) summary.runsUnseen = true;
  // Text given to `Function` sees none of the file's names, so it has no `handle` unless one is passed to it.
  if (name === "Function") summary.computesKeys = true;
}

/** Notes each module that is loaded other than by an `import` whose names the analysis follows. */
function addImports({ survey }: Parsed, summary: Summary): void {
  for (const { source, node } of survey.imports) {
    const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
    if (importKind === "type" || exportKind === "type") continue;
    summary.imports.add(source.value);
    const isFollowed = t.isImportOrExportDeclaration(node) || requiredBy(node) === "effc";
    if (!isFollowed) summary.heldWhole.add(source.value);
  }
}

export function summarise(parsed: Parsed): Summary {
  const summary: Summary = {
    ...{ calls: new Map(), escapes: [], handles: [], exports: new Map(), reexports: [], namespaces: new Set() },
    ...{ imports: new Set(), heldWhole: new Set(), exportsCommonJs: false, hidesHandles: false },
    ...{ runsUnseen: isCompiled(parsed.survey), spellsControl: false, computesKeys: false, readsThis: false },
  };
  addImports(parsed, summary);
  // `with`, `eval` and `arguments.callee` reach functions without naming them.
  let allEscape = false;
  const escapeAll = () => void (allEscape = true);

  function enter(path: NodePath): void {
    const { node } = path;
    if (path.isFunction()) {
      summary.calls.set(placeOf(node), []);
      if (!isTracked(path)) addUse(path, { place: placeOf(node) }, summary);
    } else if (path.isExportDeclaration()) addExports(path, summary);
    else if (isHandleCall(path)) addHandle(path, summary);

    const word = t.isIdentifier(node)
      ? node.name
      : t.isStringLiteral(node)
        ? node.value
        : t.isTemplateElement(node) && node.value.cooked;
    if (word === "control") summary.spellsControl = true;
    if (word && KEY_MAKERS.has(word)) summary.computesKeys = true;
    if (word === "callee" || word === "caller" || t.isWithStatement(node)) escapeAll();
    if ((t.isProperty(node) || t.isMethod(node)) && keyOf(node) === undefined) summary.computesKeys = true;
    if (t.isMemberExpression(node) && keyOf(node) === undefined && isAssigned(path)) summary.computesKeys = true;

    if (path.isReferencedIdentifier()) addName(path as NodePath<t.Identifier>, summary, escapeAll);
    if (t.isImport(node) && !t.isStringLiteral((path.parent as t.CallExpression).arguments[0]))
      summary.runsUnseen = true;
    if (t.isMemberExpression(node) && /^(glob|context|webpackContext|require)$/.test(keyOf(node) ?? "")) {
      const object = inner(path.get("object") as NodePath).node;
      if (t.isMetaProperty(object) || (t.isIdentifier(object) && /^(require|module)$/.test(object.name)))
        summary.runsUnseen = true;
    }
    if (t.isImportNamespaceSpecifier(node)) summary.namespaces.add((path.parent as t.ImportDeclaration).source.value);
    if (t.isThisExpression(node)) {
      const owner = path.findParent((above) => above.isFunction() && !above.isArrowFunctionExpression());
      summary.readsThis ||= !!owner && isTracked(owner as NodePath<t.Function>);
    }
    // A bundler takes the source that `new URL("./worker.ts", import.meta.url)` names into the same build.
    const url = t.isNewExpression(node) && t.isIdentifier(node.callee, { name: "URL" }) && node.arguments[0];
    if (url && t.isStringLiteral(url) && isRelative(url.value) && isSource(url.value)) summary.imports.add(url.value);
    if (requiredBy(node) === "effc" && !path.parentPath!.isVariableDeclarator()) summary.hidesHandles = true;
  }
  load<typeof Traverse>("@babel/traverse").default(parsed.file, { enter });

  if (allEscape) for (const place of summary.calls.keys()) summary.escapes.push({ place });
  const passedOn = [...summary.escapes, ...[...summary.exports.values()].map(({ reference }) => reference)];
  summary.hidesHandles ||=
    passedOn.some(
      (reference) => isHandleForm(reference) || (isEffcExport(reference) && /^(\*|default)$/.test(reference.name)),
    ) ||
    summary.heldWhole.has("effc") ||
    summary.reexports.includes("effc");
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
