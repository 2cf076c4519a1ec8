// `undeclared`: a function performs more than its `@performs` or `@pure` allows, or than the parameter that it is
// passed for does. What it performs only by calling its own callbacks is theirs, and is not counted.
import type TS from "typescript";
import { Arguments, type Activation, type Entry } from "../flow/activations";
import { resolveRow } from "../flow/declarations";
import { converge, probe } from "../flow/solve";
import { Closure, JUST_GIVEN, type Values } from "../flow/values";
import { messages } from "../messages";
import type { FunctionCode } from "../syntax/ir";
import { contains } from "../syntax/nodes";
import { tagsOf } from "../syntax/tags";
import { ts } from "../typescript";
import { pathToPerform, stepsOf } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";

interface Promised {
  readonly closure: Closure;
  readonly row: readonly string[];
  /** The declaration that has the tag. */
  readonly declaration: TS.Node;
  /** For a callback, the call that passes it. */
  readonly call?: TS.Node;
}

/** The closures of one function that we check: they differ only in what they have captured. */
const MOST_CLOSURES = 4;

function rowOfVariable({ a }: Context, node: TS.ParameterDeclaration | TS.VariableDeclaration): string[] | undefined {
  const typed = node.type && ts.isTypeReferenceNode(node.type);
  return tagsOf(node).performs ?? (typed ? a.sources.types.typeTags(node.name).performs : undefined);
}

function rowsOfFunction(context: Context, { node, tags, kind }: FunctionCode): [string[], TS.Node][] {
  const inherited = kind === "constructor" ? [] : context.a.sources.types.implementedBy(node);
  const rows: [string[] | undefined, TS.Node][] = [
    [tags.performs ?? (ts.isVariableDeclaration(node.parent) ? rowOfVariable(context, node.parent) : undefined), node],
    ...inherited.map((base): [string[] | undefined, TS.Node] => [tagsOf(base).performs, base]),
  ];
  return rows.filter((pair): pair is [string[], TS.Node] => pair[0] !== undefined);
}

function collect(context: Context): Promised[] {
  const { a } = context;
  const all: Promised[] = [];
  const passed = (declaration: TS.ParameterDeclaration | undefined, values: Values, call: TS.Node): void => {
    const closures = values.filter((value) => value instanceof Closure);
    const row = declaration && closures.length > 0 ? rowOfVariable(context, declaration) : undefined;
    if (row) for (const closure of closures) all.push({ closure, row, declaration: declaration!, call });
  };
  for (const [code, closures] of a.closures) {
    for (const { inputs, callers } of closures.flatMap((closure) => closure.activations)) {
      for (const { call } of callers)
        code.parameters.forEach(({ node }, index) => passed(node, inputs[index].values, call.site));
    }
    if (a.sources.isLibrary(code.node.getSourceFile())) continue;
    for (const [row, declaration] of rowsOfFunction(context, code)) {
      for (const closure of closures.slice(0, MOST_CLOSURES)) all.push({ closure, row, declaration });
    }
  }
  for (const { call, declaration } of a.declaredCalls) {
    (declaration as TS.SignatureDeclaration).parameters?.forEach((node, index) =>
      passed(node, call.args.at(index), call.site),
    );
  }
  return all;
}

export function findUndeclared(context: Context): void {
  const { a, findings } = context;
  if (!a.sources.hasDeclarations) return;
  const promises = collect(context);
  const probes = new Map<Closure, Activation>();
  for (const { closure } of promises) {
    if (!probes.has(closure)) probes.set(closure, probe(a, closure, JUST_GIVEN, new Arguments([], JUST_GIVEN)));
  }
  converge(a);

  for (const { closure, row, declaration, call } of promises) {
    const caller = probes.get(closure)!;
    const missing = (name: string): void =>
      findings.add(messages.noSuchEffect(name), (declaration as TS.NamedDeclaration).name ?? declaration);
    const allowed = resolveRow(a, { caller, site: declaration }, declaration.getSourceFile(), row, missing);
    const { code } = closure;
    // A probe has no capabilities to pass, so the real calls show what is done with those.
    const withCapability = closure.activations.flatMap((one) => one.row).filter((entry) => entry.capability);
    for (const entry of [...caller.row, ...withCapability]) {
      const { effect, name, label, isInternal } = entry.operation;
      if (!effect || isInternal || entry.unless) continue;
      if (allowed.has(effect) && allowed.get(effect)?.has(name) !== false) continue;
      const path = pathToPerform(entry.links, isCertain)?.filter(({ to }) => to.owner.kind !== "probe");
      if (!path?.length || !isOwn(entry, path.at(-1)!.site, code)) continue;
      const subject = call
        ? `The parameter \`${(declaration as TS.ParameterDeclaration).name.getText()}\``
        : code.name
          ? `\`${code.name}\``
          : "This function";
      findings.add(messages.undeclared(subject, label, row), call ?? path[0].site, stepsOf(path));
    }
  }
}

const isOwn = ({ owner }: Entry, perform: TS.Node, { node }: FunctionCode): boolean =>
  owner.kind === "probe" || (perform.getSourceFile() === node.getSourceFile() && contains(node, perform));
