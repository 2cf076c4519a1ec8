// `throws`, with the option `exceptions`: what a function declares with `@throws`, its callers must catch or declare.
// A callback needs no declaration, and neither does a function for the callbacks that it is given: the exception
// goes on to whoever wrote the callback.
import type TS from "typescript";
import type { Step } from "../findings";
import type { Activation } from "../flow/activations";
import { cellOf } from "../flow/evaluate";
import { Closure, type Cell } from "../flow/values";
import { messages } from "../messages";
import { ancestry, calleeOf, excerpt, inner, isCallback, outer, promiseStep } from "../syntax/nodes";
import { ts } from "../typescript";
import { cellsOf } from "./captures";
import type { Context } from "./context";

interface Thrown {
  readonly type: string;
  /** The outermost function that is known to throw it. */
  readonly thrower: Closure | undefined;
  /** It rejects a promise, so `catch` sees it only through an `await`. */
  readonly rejects: boolean;
  readonly steps: readonly Step[];
}

export function findUncaught({ a, findings, options }: Context): void {
  if (!options.exceptions) return;
  const parents = new Map<string, string>();
  for (const { kind, node, name } of a.closures.keys()) {
    const declaration =
      kind === "constructor" && ((ts.isClassLike(node) ? node : node.parent) as TS.ClassLikeDeclaration);
    const base =
      declaration && declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    if (base && name) parents.set(name, base.types[0].expression.getText());
  }
  const covers = (names: readonly string[], type: string): boolean => {
    const lineage = new Set([type, "Error"]);
    for (const one of lineage) if (parents.has(one)) lineage.add(parents.get(one)!);
    return names.some((name) => lineage.has(name.split(".").at(-1)!));
  };

  const seen = new Set<string>();
  const leaving: [Activation, Thrown][] = [];
  const leave = (activation: Activation, thrown: Thrown): void => {
    const key = `${activation.id} ${thrown.type} ${thrown.thrower?.id}`;
    if (!seen.has(key) && seen.add(key)) leaving.push([activation, thrown]);
  };
  const arrive = (activation: Activation, site: TS.Node, text: string, thrown: Thrown): void => {
    const { code, closure, kind } = activation;
    const { type } = thrown;
    if (activation.immediate) return arrive(activation.creator!, site, text, thrown);
    // An error boundary may catch what a component throws.
    if (activation.react === "component") return;
    if (code && isCaught(site, thrown, (names) => covers(names, type))) return;
    const steps = code || kind === "later" ? [{ node: site, text }, ...thrown.steps] : thrown.steps;
    const rejects = code?.async === true || (thrown.rejects && !code);
    if (kind === "module" || kind === "later") findings.add(messages.throwsAtRoot(type), site, steps);
    else if (!code || isBorrowed(activation, thrown.thrower)) leave(activation, { ...thrown, rejects, steps });
    else if (covers(code.tags.throws ?? [], type)) return;
    else if (isCallback(code)) leave(activation, { type, thrower: closure, rejects, steps });
    else findings.add(messages.throwsInFunction(code.name!, type), site, steps);
  };

  for (const activation of a.activations) {
    const { code, closure } = activation;
    for (const type of code?.tags.throws ?? []) {
      const steps = [{ node: code!.node, text: `declares ${type}` }];
      leave(activation, { type, thrower: closure, rejects: code!.async, steps });
    }
    for (const statement of code?.body ?? []) {
      const value = statement.kind === "throw" && inner((statement.node as TS.ThrowStatement).expression);
      if (!value || !ts.isNewExpression(value) || !a.sources.types.typeTags(value).checked) continue;
      const type = value.expression.getText().split(".").at(-1)!;
      arrive(activation, value.parent, `throws ${type}`, { type, thrower: undefined, rejects: false, steps: [] });
    }
  }
  for (const { call, declaration } of a.declaredCalls) {
    const file = declaration.getSourceFile().fileName;
    // Other packages write `@throws` as a remark, with no thought of holding their callers to it.
    if (file.includes("/node_modules/") && !a.sources.packageOf(file)?.usesEffc) continue;
    for (const type of a.sources.types.signatureAt(call.site)!.tags.throws ?? []) {
      const thrown = {
        type,
        thrower: undefined,
        rejects: false,
        steps: [{ node: declaration, text: `declares ${type}` }],
      };
      arrive(call.caller, call.site, `calls ${excerpt(calleeOf(call.site))}`, thrown);
    }
  }
  for (const [activation, thrown] of leaving) {
    const text = `calls ${activation.code?.name ?? "a callback"}`;
    if (activation.kind === "body") leave(activation.creator!, thrown);
    for (const { call } of activation.callers) arrive(call.caller, call.site, text, thrown);
  }
}

/** Was the function that throws handed to this activation, or to one around it? */
function isBorrowed({ inputs, code, closure, variables }: Activation, thrower: Closure | undefined): boolean {
  if (!thrower) return false;
  const captured = [...code!.free]
    .filter(({ parameter }) => parameter)
    .map((binding) => cellOf(closure!.owner, binding));
  const self = code!.self && variables[code!.self.slot];
  const holds = (cell: Cell, depth: number): boolean =>
    cell.values.some(
      (value) =>
        value === thrower ||
        (depth > 0 &&
          !(value instanceof Closure) &&
          cellsOf(value)
            .slice(1)
            .some((one) => holds(one, depth - 1))),
    );
  return (
    [...inputs, ...captured].some((cell) => holds(cell, 2)) || (!!self && isCallback(thrower.code) && holds(self, 2))
  );
}

function isCaught(site: TS.Node, { rejects }: Thrown, covers: (names: string[]) => boolean): boolean {
  let end = site;
  for (let step = promiseStep(end); step; step = promiseStep(end)) {
    if (step.name === "catch" || (step.name === "then" && step.call.arguments.length > 1)) return true;
    end = step.call;
  }
  // A promise that is dropped or returned rejects after the `try` has ended.
  const { parent } = outer(end);
  if (rejects && (ts.isExpressionStatement(parent) || ts.isReturnStatement(parent) || ts.isVoidExpression(parent)))
    return false;
  return [...ancestry(site)].some(
    ([child, statement]) =>
      ts.isTryStatement(statement) &&
      child === statement.tryBlock &&
      statement.catchClause &&
      stops(statement.catchClause, covers),
  );
}

/** A `catch` that throws its error again stops only the classes that it tests for. */
function stops({ variableDeclaration, block }: TS.CatchClause, covers: (names: string[]) => boolean): boolean {
  const name = variableDeclaration?.name.getText();
  const tested: string[] = [];
  let rethrows = false;
  const visit = (node: TS.Node): void => {
    if (ts.isThrowStatement(node) && inner(node.expression).getText() === name) rethrows = true;
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
      tested.push(node.right.getText());
    if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  visit(block);
  return !rethrows || covers(tested);
}
