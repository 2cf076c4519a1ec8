// Statement lists, and the functions that they declare. A declaration is hoisted, so its twin is attached at the top.
//
//   function f() { g(); }   =>   twin(f, f$cps); function f() { g(); } function f$cps() { ... }
import type * as t from "@babel/types";
import type { Binding, FunctionInfo, Scope } from "../analyse/model";
import { functionOf } from "../analyse/resolve";
import { escapes, holdsTwin } from "../analyse/select";
import * as b from "../ast/build";
import { isAnonymous, unwrap } from "../ast/walk";
import type { HomeMark } from "../ir/model";
import type { Context, Relabel } from "./context";
import { directForm, functionValue, needsTwin, twinForm, twinDeclaration } from "./functions";
import { eagerCells, initialise, variable } from "./variables";
import { expression, statement } from "./visit";

function declared(node: t.Statement): t.Node | null | undefined {
  if (node.type === "LabeledStatement") return declared(node.body);
  return node.type === "ExportNamedDeclaration" || node.type === "ExportDefaultDeclaration" ? node.declaration : node;
}

/**
 * - `assigned`: to a variable of the CPS twin, at the top
 * - `variable`: a `var` or `let` at the top
 * - `kept`: where it is
 */
function placement(ctx: Context, node: t.FunctionDeclaration): "assigned" | "variable" | "kept" {
  const binding = ctx.analysis.bindings.get(node.id!)!;
  const { scope } = binding;
  if (ctx.storageOf(binding)) return "assigned";
  // The body of an async function or a generator moves into a `try`, where declarations follow the rules of a block.
  if ((ctx.task ?? ctx.run) && scope.holdsVars) return "variable";
  if (!ctx.inTwin || binding.alsoVar || scope.node.type === "SwitchStatement") return "kept";
  return ctx.form === "frames" || needsTwin(ctx, ctx.analysis.functions.get(node)!) ? "variable" : "kept";
}

function attach(ctx: Context, fn: FunctionInfo, name: string): t.Statement {
  if (holdsTwin(fn)) return b.run(ctx.helpers.call("twin", b.id(name), twinForm(ctx, fn)));
  const twin = b.id(ctx.unit.twinName(fn));
  return b.run(
    ctx.helpers.call("twin", b.id(name), ctx.unit.backendOf(fn) === "cps" ? twin : ctx.helpers.call("stepped", twin)),
  );
}

const callsByName = (ctx: Context, fn: FunctionInfo): boolean =>
  ctx.unit.backendOf(fn) === "cps" && !ctx.inTwin && !holdsTwin(fn);

/** Whether a twin that is called by name must be found through its function as well. */
const mustAttach = (ctx: Context, fn: FunctionInfo): boolean =>
  !ctx.siblings.has(fn.binding!) || escapes(fn, ctx.analysis);

function constantOf(ctx: Context, { id }: t.VariableDeclarator): [Binding, FunctionInfo] | undefined {
  const binding = ctx.analysis.bindings.get(id);
  const fn = functionOf(binding, ctx.analysis);
  return fn && needsTwin(ctx, fn) && isAnonymous(fn.node) ? [binding!, fn] : undefined;
}

/** The function declarations among `nodes` that count: the last of each name. */
function functionsIn(nodes: t.Statement[]): Map<string, t.FunctionDeclaration> {
  const last = new Map<string, t.FunctionDeclaration>();
  for (const node of nodes.map(declared))
    if (node?.type === "FunctionDeclaration" && node.id) last.set(node.id.name, node);
  return last;
}

/** The statements that open a scope. `nodes` are its own statements. */
export function opening(ctx: Context, scope: Scope, nodes: t.Statement[]): t.Statement[] {
  // A twin makes the cells of the function's own scopes among its parameters.
  const out = scope.holdsVars ? [] : eagerCells(ctx, scope);
  if (!nodes.some(({ type }) => type.endsWith("Declaration") || type === "LabeledStatement")) return out;
  const inSwitch = scope.node.type === "SwitchStatement";
  const last = functionsIn(nodes);
  for (const node of nodes.map(declared)) {
    if (node?.type !== "VariableDeclaration" || node.kind !== "const" || inSwitch) continue;
    for (const declarator of node.declarations) {
      const found = constantOf(ctx, declarator);
      if (found && callsByName(ctx, found[1])) ctx.siblings.set(found[0], ctx.unit.twinName(found[1]));
    }
  }
  for (const node of last.values()) {
    const fn = ctx.analysis.functions.get(node)!;
    const byName =
      fn.binding && !inSwitch && callsByName(ctx, fn) && needsTwin(ctx, fn) && placement(ctx, node) === "kept";
    if (byName) ctx.siblings.set(fn.binding!, ctx.unit.twinName(fn));
  }
  for (const [name, node] of last) {
    const fn = ctx.analysis.functions.get(node)!;
    const where = placement(ctx, node);
    if (where === "assigned") out.push(...initialise(ctx, node.id!, functionValue(ctx, node, name)).map(b.run));
    else if (where === "variable")
      out.push(b.declare(scope.holdsVars ? "var" : "let", name, functionValue(ctx, node, name)));
    else if (!inSwitch && needsTwin(ctx, fn) && mustAttach(ctx, fn)) out.push(attach(ctx, fn, name));
  }
  return out;
}

export function functionDeclaration(ctx: Context, node: t.FunctionDeclaration): t.Statement[] {
  const fn = ctx.analysis.functions.get(node)!;
  const { alsoVar } = ctx.analysis.bindings.get(node.id!)!;
  const out: t.Statement[] = [];
  if (placement(ctx, node) === "kept") {
    out.push(directForm(ctx, node));
    if (needsTwin(ctx, fn) && !holdsTwin(fn)) out.push(twinDeclaration(ctx, fn));
  }
  const outer = ctx.storageOf(alsoVar);
  if (outer)
    out.push(b.set(outer.cell ? b.member(b.id(outer.name), "v") : b.id(outer.name), variable(ctx, node.id!, "init")));
  return out;
}

/** `const f = () => ...`, whose twin gets a name beside it. */
export function constantFunction(ctx: Context, node: t.VariableDeclaration): t.Statement[] | undefined {
  const [declarator] = node.declarations;
  const [binding, fn] = constantOf(ctx, declarator) ?? [];
  const twinName = binding && ctx.siblings.get(binding);
  if (!twinName || !fn || holdsTwin(fn)) return undefined;
  const direct = directForm(ctx, unwrap(declarator.init!) as t.ArrowFunctionExpression);
  const withInit = (init: t.Expression): t.Statement => ({
    ...node,
    declarations: [{ ...declarator, id: { ...declarator.id }, init }],
  });
  const twin = twinForm(ctx, fn);
  if (!mustAttach(ctx, fn)) return [withInit(direct), b.declare("const", twinName, twin)];
  if (ctx.parent) return [withInit(direct), b.declare("const", twinName, twin), attach(ctx, fn, binding.name)];

  // At the top level a statement of its own would keep a bundler from dropping a function that nobody imports.
  const attached = withInit(b.pure(ctx.helpers.call("named", b.object([b.property(binding.name, direct)]), twin)));
  if (!binding.references.some(({ use }) => use === "call")) return [attached];
  return [attached, b.declare("const", twinName, b.pure(ctx.helpers.call("twinOf", b.id(binding.name))))];
}

/** A pass may copy a function of this scope. The copy is declared here, where its names mean what they do in the original. */
function homeMark(ctx: Context, scope: Scope): HomeMark[] {
  const { handlers, module } = ctx.unit;
  if (ctx.inTwin || handlers.size === 0) return [];
  if (![...scope.bindings.values()].some((binding) => functionOf(binding, ctx.analysis))) return [];
  module.homes.set(scope, []);
  return [{ type: "EmptyStatement", home: scope }];
}

export function statements(ctx: Context, scope: Scope, nodes: t.Statement[]): t.Statement[] {
  const first = [...opening(ctx, scope, nodes), ...homeMark(ctx, scope)];
  const made: t.Statement[] = [];
  for (const node of nodes) for (const part of statement(ctx, node)) made.push(part);
  if (first.length === 0) return made;
  const imports = made.findIndex((node) => node.type !== "ImportDeclaration");
  return imports > 0 ? [...made.slice(0, imports), ...first, ...made.slice(imports)] : first.concat(made);
}

export function switchStatement(ctx: Context, node: t.SwitchStatement, relabel: Relabel): t.Statement[] {
  const discriminant = expression(ctx, node.discriminant);
  const all = node.cases.flatMap((entry) => entry.consequent);
  const before = opening(ctx, ctx.analysis.scopes.get(node)!, all);
  // A switch has no top, so each case attaches the twins of its functions.
  const attached = (): t.Statement[] =>
    [...functionsIn(all)].flatMap(([name, declaration]) => {
      const fn = ctx.analysis.functions.get(declaration)!;
      return placement(ctx, declaration) === "kept" && needsTwin(ctx, fn) ? attach(ctx, fn, name) : [];
    });
  const declares = functionsIn(all).size > 0;
  const cases = node.cases.map((entry) => ({
    ...entry,
    test: entry.test && expression(ctx, entry.test),
    consequent: [...(declares ? attached() : []), ...entry.consequent.flatMap((child) => statement(ctx, child))],
  }));
  return [...before, relabel({ ...node, discriminant, cases })];
}
