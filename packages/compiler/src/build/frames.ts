// The form of a function that becomes its CPS twin. Its scopes are flattened into one, and its parameters made simple.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { parameterName, realParams } from "../ast/walk";
import type { Form } from "../ir/model";
import { stable } from "../ir/sites";
import type { Context } from "./context";
import { eagerCells, initialise } from "./variables";
import { bodyOf, namedBy } from "./visit";

/** A cell that is the parameter itself, which the engine keeps tied to `arguments`. */
function mappedCell(ctx: Context, name: string): t.Expression {
  const value = ctx.unit.names.shared("value$");
  const accessor = (kind: "get" | "set", params: t.Identifier[], body: t.Statement): t.ObjectMethod => ({
    ...b.func(undefined, params, [body]),
    ...{ type: "ObjectMethod", kind, key: b.id("v"), computed: false },
  });
  return b.object([
    accessor("get", [], b.ret(b.id(name))),
    accessor("set", [b.id(value)], b.set(b.id(name), b.id(value))),
  ]);
}

/** The twin's parameters are all simple. What the user's do is done by `out`. */
function parameters(ctx: Context, node: t.Function, out: t.Statement[]): b.Parameter[] {
  const { fn, analysis } = ctx;
  const written = realParams(node);
  const wouldBeMapped = fn.uses.has("arguments") && !fn.strict && written.some(({ type }) => type !== "Identifier");
  return written.map((param, index) => {
    const inner =
      param.type === "RestElement" ? param.argument : param.type === "AssignmentPattern" ? param.left : param;
    const storage = ctx.storageOf(analysis.bindings.get(inner));
    const isOwn = storage !== undefined && !storage.cell && !wouldBeMapped;
    const name = storage?.mapped
      ? (inner as t.Identifier).name
      : isOwn
        ? storage.name
        : ctx.unit.names.shared(`p$${index + 1}`);
    if (param.type === "AssignmentPattern") {
      out.push(
        b.at(
          param,
          b.when(b.binary("===", b.id(name), b.undef()), [b.set(b.id(name), namedBy(ctx, inner, param.right))]),
        ),
      );
    }
    if (storage?.mapped) out.push(b.set(b.id(storage.name), mappedCell(ctx, name)));
    else if (!isOwn) out.push(...initialise(ctx, inner, b.id(name)).map(b.run));
    return param.type === "RestElement" ? b.rest(name) : b.id(name);
  });
}

/** With an expression among the parameters, a `var` of the same name is another variable that starts as a copy. */
function copyParameters(ctx: Context, node: t.Function): t.Statement[] {
  const scope = ctx.analysis.scopes.get(node.body);
  if (!scope || scope === ctx.fn.scope) return [];
  return [...scope.bindings.values()].flatMap((binding) => {
    const from = binding.kind === "var" && ctx.storageOf(ctx.fn.scope.bindings.get(binding.name));
    const place = ({ name, cell }: { name: string; cell: boolean }): t.Expression =>
      cell ? b.member(b.id(name), "v") : b.id(name);
    return from ? [b.set(place(ctx.storageOf(binding)!), place(from))] : [];
  });
}

/** The parameters and the statements of a function whose scopes are flattened, before they are normalised. */
function flattenedFunction(ctx: Context, node: t.Function): { params: b.Parameter[]; body: t.Statement[] } {
  const { fn, unit } = ctx;
  ctx.plan = unit.planOf(fn);
  const first: t.Statement[] = [];
  // A frame is entered with other arguments, and the twin of an arrow has a `this` of its own.
  for (const word of ["this", "arguments"] as const) {
    if (fn.thisOwner !== fn || !fn.uses.has(word) || (word === "this" && !fn.lendsThis)) continue;
    const name = unit.names.shared(`${word}$`);
    ctx.locals.add(name);
    ctx.lexical[word] = () => stable(name);
    first.push(b.set(b.id(name), word === "this" ? b.self() : b.id(word)));
  }
  const bodyScope = ctx.analysis.scopes.get(node.body);
  first.push(...eagerCells(ctx, fn.scope));
  const params = parameters(ctx, node, first);
  if (bodyScope && bodyScope !== fn.scope) first.push(...eagerCells(ctx, bodyScope), ...copyParameters(ctx, node));
  return { params, body: [...first, ...bodyOf(ctx, node)] };
}

export function framesForm(ctx: Context, node: t.Function): Form {
  const { fn, unit } = ctx;
  const { params, body } = flattenedFunction(ctx, node);
  const form = ctx.addForm(unit.twinName(fn), params, b.block(body));
  const plan = ctx.plan!;
  const storage = [...plan.values()];
  const given = new Set(params.map(parameterName));
  const own = new Set(storage.map(({ name }) => name));
  const vars = [...plan].flatMap(([{ kind }, { name }]) => (kind === "var" ? name : []));
  form.variables = {
    own: [...own].filter((name) => !given.has(name)),
    hoisted: [...vars, ...ctx.locals].filter((name) => !given.has(name) && !ctx.temps.has(name)),
    temps: ctx.temps,
    cells: storage.filter(({ cell }) => cell).map(({ name }) => name),
    rounds: new Map(storage.flatMap(({ roundName, name }) => (roundName ? [[roundName, name] as const] : []))),
    areShadowed: fn.scopes.some(({ bindings }) => [...bindings.values()].some((it) => !plan.has(it) && own.has(it.name))),
    kept: unit.optimise ? [] : [...own],
    usesThis: fn.thisOwner === fn && (unit.optimise ? fn.uses.has("this") && !ctx.lexical.this : true),
    usesArguments: fn.thisOwner === fn && fn.uses.has("arguments"),
    isSingle: unit.backend === "generator",
  };
  return form;
}
