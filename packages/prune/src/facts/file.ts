// One file to its facts: its statements, and what it shares with other files.
//
//   export const twice = (f) => f(f());   =>   a function, two calls of its parameter, and a store in the namespace
import type * as Traverse from "@babel/traverse";
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { factoryNames, type Parsed } from "@effc/driver";
import { load, tsconfigFor } from "@effc/project";
import { nameOf } from "../names";
import { evaluate } from "./expressions";
import { EMPTY, EXPORTS, type Facts, MODULE, NAMESPACE, OUTSIDE, type Slot } from "./model";
import { declared, run } from "./statements";
import { child, children, type Site, Writer } from "./writer";

const isType = (node: t.Node): boolean => {
  const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
  return importKind === "type" || exportKind === "type";
};

const imported = (out: Writer, { value: specifier }: t.StringLiteral, kind: "import" | "require" = "import"): Slot =>
  out.fill((to) => ({ kind, specifier, to }));

function exportNamed(site: Site, path: NodePath<t.ExportNamedDeclaration>): void {
  const { out } = site;
  const { declaration, source, specifiers } = path.node;
  if (declaration) {
    run(site, child(path, "declaration"));
    for (const name of Object.keys(t.getOuterBindingIdentifiers(declaration)))
      out.store(NAMESPACE, name, out.variable(path, name));
  }
  for (const specifier of specifiers.filter((node) => !isType(node) && !isType(path.node))) {
    const local = t.isExportSpecifier(specifier) ? nameOf(specifier.local) : undefined;
    const module = source && imported(out, source);
    const value = module ? (local === undefined ? module : out.load(module, local)) : out.variable(path, local!);
    out.store(NAMESPACE, nameOf(specifier.exported), value);
  }
}

function topLevel(site: Site, path: NodePath): void {
  const { out } = site;
  const { node } = path;
  if (t.isImportDeclaration(node)) return;
  if (path.isExportNamedDeclaration()) exportNamed(site, path);
  else if (t.isExportAllDeclaration(node)) {
    if (!isType(node)) out.add({ kind: "copy", object: NAMESPACE, from: imported(out, node.source) });
  } else if (t.isExportDefaultDeclaration(node)) {
    const value = child(path, "declaration");
    const isDeclared = value.isFunctionDeclaration() || value.isClassDeclaration();
    const { id } = value.node as t.FunctionDeclaration;
    const made = isDeclared ? declared(site, value) : evaluate(site, value);
    out.store(NAMESPACE, "default", isDeclared && id ? out.variable(path, id.name) : made);
  } else if (t.isTSExportAssignment(node)) out.store(MODULE, "exports", evaluate(site, child(path, "expression")));
  else {
    if (t.isTSImportEqualsDeclaration(node) && t.isTSExternalModuleReference(node.moduleReference) && !isType(node))
      out.escape(imported(out, node.moduleReference.expression, "require"));
    run(site, path);
  }
}

/** Only the imports that are used as values: one that names a type asks nothing of its module. */
function bindImports(out: Writer, program: NodePath<t.Program>): void {
  for (const node of program.node.body) {
    if (!t.isImportDeclaration(node) || isType(node)) continue;
    for (const specifier of node.specifiers) {
      const slot = out.variables.get(program.scope.getBinding(specifier.local.name)!);
      if (slot === undefined || isType(specifier)) continue;
      const module = imported(out, node.source);
      const name = t.isImportSpecifier(specifier) ? nameOf(specifier.imported) : "default";
      out.flow(t.isImportNamespaceSpecifier(specifier) ? module : out.load(module, name), slot);
    }
  }
}

/** JSX calls a function that the file need not mention: one that a setting or a comment names, or one of the usual. */
function escapeFactories(out: Writer, program: NodePath<t.Program>, file: t.File, filename: string): void {
  const named = ["React", "h", "createElement", "Fragment", ...factoryNames(file, tsconfigFor(filename).dialect)];
  const unused = Object.values(program.scope.bindings).filter(({ referenced }) => !referenced);
  const local = [...out.variables.keys(), ...Object.values(program.scope.bindings)];
  for (const binding of [...unused, ...local.filter(({ identifier }) => named.includes(identifier.name))])
    out.escape(out.slotOf(binding));
  if (named.includes("this")) for (const receiver of out.receivers) out.escape(receiver);
}

export function factsOf({ file, survey }: Parsed, filename: string): Facts {
  let program!: NodePath<t.Program>;
  load<typeof Traverse>("@babel/traverse").default(file, {
    Program(path) {
      program = path;
      path.stop();
    },
  });
  const out = new Writer();
  const isModule = file.program.body.some((node) => t.isImportDeclaration(node) || t.isExportDeclaration(node));
  const self = isModule ? EMPTY : out.either(EXPORTS, OUTSIDE);
  const around = { caller: undefined, result: OUTSIDE, home: OUTSIDE, superclass: OUTSIDE, owner: undefined };
  for (const statement of children(program, "body")) topLevel({ out, self, notFunctions: [], ...around }, statement);

  if (survey.features.has("jsx")) escapeFactories(out, program, file, filename);
  // The variables of a classic script are globals.
  if (out.isOpaque || (!isModule && !survey.usesCommonJs))
    for (const binding of Object.values(program.scope.bindings)) out.share(out.slotOf(binding));
  if (out.isOpaque) for (const slot of [...out.variables.values(), ...out.receivers, MODULE]) out.share(slot);
  bindImports(out, program);
  const { list, replaced, patchesPrototype } = out;
  return { list, isModule, usesCommonJs: survey.usesCommonJs, replaced, patchesPrototype };
}
