// One file to its summary, from the compiler's analysis of it: its statements, and what it shares with other files.
//
//   export const twice = (f) => f(f());   =>   a function, two calls of its parameter, and a store in the namespace
import type * as t from "@babel/types";
import { analyseScopes, boundIn, isTypeOnly, staticKey } from "@effc/compiler";
import { factoryNames, type Parsed } from "@effc/driver";
import { tsconfigFor } from "@effc/project";
import { evaluate } from "./expressions";
import { EMPTY, EXPORTS, MODULE, NAMESPACE, OUTSIDE, type Slot, type Summary, WHOLE } from "./model";
import { readPatches } from "./patches";
import { hasEffects } from "./purity";
import { declared, run } from "./statements";
import { type Site, unwritten, Writer } from "./writer";

function isType(node: t.Node): boolean {
  const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
  return importKind === "type" || exportKind === "type" || isTypeOnly(node);
}

const nameOf = (node: t.Node): string => staticKey(node, false)!;

function declaredBy(node: t.Node | null | undefined): t.Node[] {
  if (!node || isTypeOnly(node)) return [];
  if (node.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => boundIn(id));
  const { id } = node as t.FunctionDeclaration;
  return node.type.endsWith("Declaration") && id?.type === "Identifier" ? [id] : [];
}

function imported(out: Writer, source: t.StringLiteral, name: string): Slot {
  const module = out.module("import", source.value, name);
  return name === WHOLE ? module : out.load(module, name);
}

function exportAs(out: Writer, name: string, value: () => Slot): void {
  out.begin(false);
  out.part.exports.push(name);
  out.store(NAMESPACE, name, value());
}

function statement(site: Site, node: t.Node): void {
  site.out.begin(hasEffects(node));
  site.out.part.declares = declaredBy(node).map(nameOf);
  run(site, node);
}

function exportNamed(site: Site, { declaration, source, specifiers }: t.ExportNamedDeclaration): void {
  const { out } = site;
  if (declaration) statement(site, declaration);
  for (const id of declaredBy(declaration)) exportAs(out, nameOf(id), () => out.variable(id));
  for (const specifier of specifiers.filter((node) => !isType(node))) {
    const local = specifier.type === "ExportSpecifier" ? specifier.local : undefined;
    const value = (): Slot => (source ? imported(out, source, local ? nameOf(local) : WHOLE) : out.variable(local!));
    exportAs(out, nameOf(specifier.exported), value);
  }
}

function exportDefault(site: Site, node: t.Node): void {
  const { out } = site;
  const [id] = declaredBy(node);
  if (id) statement(site, node);
  const isDeclared = node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
  exportAs(out, "default", () => (id ? out.variable(id) : isDeclared ? declared(site, node) : evaluate(site, node)));
  out.part.hasEffects = !id && hasEffects(node);
}

function topLevel(site: Site, node: t.Statement, stars: string[]): void {
  const { out } = site;
  if (node.type === "ImportDeclaration" || isType(node)) return;
  if (node.type === "ExportNamedDeclaration") return exportNamed(site, node);
  if (node.type === "ExportDefaultDeclaration") {
    if (!isTypeOnly(node.declaration)) exportDefault(site, node.declaration);
    return;
  }
  if (node.type !== "ExportAllDeclaration") return statement(site, node);
  const specifier = node.source.value;
  stars.push(specifier);
  out.begin(true);
  out.add({ kind: "copy", object: NAMESPACE, from: out.fill((to) => ({ kind: "import", specifier, to })) });
}

/** Only the imports that are used as values: one that names a type asks nothing of its module. */
function bindImports(out: Writer, node: t.ImportDeclaration): void {
  for (const specifier of node.specifiers) {
    const slot = out.variables.get(out.bindingOf(specifier.local)!);
    if (slot === undefined || isType(specifier)) continue;
    out.begin(false);
    out.part.declares.push(specifier.local.name);
    const whole = specifier.type === "ImportNamespaceSpecifier" ? WHOLE : "default";
    const name = specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : whole;
    out.flow(imported(out, node.source, name), slot);
  }
}

/** JSX calls a function that the file need not mention: one that a setting or a comment names, or one of the usual. */
function escapeFactories(out: Writer, file: t.File, filename: string): void {
  const named = ["React", "h", "createElement", "Fragment", ...factoryNames(file, tsconfigFor(filename).dialect)];
  const top = [...out.analysis.program.scope.bindings.values()];
  const unused = top.filter(({ references, exported }) => references.length === 0 && !exported);
  const likely = [...out.variables.keys(), ...top].filter(({ name }) => named.includes(name));
  for (const binding of [...unused, ...likely]) out.escape(out.slotOf(binding));
  if (named.includes("this")) for (const receiver of out.receivers) out.escape(receiver);
}

export function summarise({ file, survey }: Parsed, filename: string): Summary {
  const { program } = file;
  const out = new Writer(analyseScopes(program));
  const isModule = program.body.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type));
  const hasJsx = survey.features.has("jsx");
  const stars: string[] = [];
  out.begin(true);
  const site: Site = {
    ...{ out, caller: unwritten("the top level", program), self: isModule ? EMPTY : out.either(EXPORTS, OUTSIDE) },
    ...{ result: OUTSIDE, yields: OUTSIDE, home: OUTSIDE, superclass: OUTSIDE, notFunctions: [], owner: undefined },
  };
  for (const node of program.body) topLevel(site, node, stars);

  out.begin(true);
  if (hasJsx) escapeFactories(out, file, filename);
  // The variables of a classic script are globals.
  if (out.isOpaque || (!isModule && !survey.usesCommonJs))
    for (const binding of out.analysis.program.scope.bindings.values()) out.share(out.slotOf(binding));
  if (out.isOpaque) for (const slot of [...out.variables.values(), ...out.receivers, MODULE]) out.share(slot);
  for (const node of program.body) if (node.type === "ImportDeclaration" && !isType(node)) bindImports(out, node);

  const loads = survey.imports.filter(({ node }) => !isType(node)).sort((a, z) => z.source.start! - a.source.start!);
  const specifiers = new Map(loads.map(({ source }) => [source.value, source.loc!.start.line]));
  const { parts, replaced } = out;
  const { usesCommonJs } = survey;
  const patchesPrototype = readPatches(out);
  return { parts, stars, specifiers, isModule, usesCommonJs, hasJsx, replaced, patchesPrototype };
}
