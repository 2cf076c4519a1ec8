// Takes the steps of a copy under a known control handler. Gives functions that end in a call of the next, with each
// live variable as an argument and the continuation as `k`.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains, mapChildren, parameterName } from "../ast/walk";
import { completes, fallsThrough, type Label, type Step } from "../lower/cps/steps";
import { liveBefore, mentionsIn } from "../lower/cps/liveness";
import { checkOf, lowerSite, type Site } from "../normalise/site";
import type { Layer } from "./knowledge";

/** A site that calls a copy or a control clause, which takes `k`, or an abort clause, which drops it. */
export type Jump = Site & { takes?: "continuation" | "continuation and depth" | "nothing"; isCopy?: true };

const THROWS = /^(Throw|ForOf)Statement$|(Call|New|Member|TaggedTemplate)Expression$|^(Array|Object)Pattern$|^Spread/;

/** Whether `step` is worth a `try` that completes the stack trace. An operator that throws goes without. */
function mayThrow(step: Step): boolean {
  if (step.kind !== "run" && step.kind !== "call") return false;
  const parts = step.kind === "call" && (step.site as Jump).takes ? step.site.arguments : [step.node];
  return parts.some((part) => contains(part, ({ type }) => THROWS.test(type)));
}

const FIELDS = ["k", "a", "b", "c"];

interface Shape {
  name: string;
  params: b.Parameter[];
  variables: string[];
  temps: Set<string>;
  recursive: boolean;
}

/** Gives one function for the start of `steps`, one for each label, and one for each continuation. */
export function emitFunctions(
  layer: Layer,
  steps: Step[],
  { name, params, variables, temps, recursive }: Shape,
): t.Statement[] {
  const { helpers, unit } = layer.site;
  const [k, depth, value, early, self, error] = ["k$", "depth$", "v$", "args$", "self$", "error$"].map((hint) =>
    unit.names.shared(hint),
  );
  const known = new Map(variables.map((variable) => [variable, variable]));
  const mentions = steps.map((step) =>
    mentionsIn(step.kind === "run" || step.kind === "call" ? step.node : b.block([]), known, temps),
  );
  const live = liveBefore(steps, mentions);
  const carried = (names: Iterable<string>): string[] => [k, ...(recursive ? [depth] : []), ...names];
  const functions: t.Statement[] = [];
  const partNames = new Map<number, string>();
  const partName = (index: number): string =>
    partNames.get(index) ?? partNames.set(index, unit.names.fresh(`${name}$`)).get(index)!;

  /** A label that one jump alone leads to is written out there, unless that is inside a statement of the user's. */
  function isInlined({ from, index }: Label): boolean {
    const [source] = from;
    if (from.length !== 1 || source.kind !== "run" || index === 0 || fallsThrough(steps[index - 1])) return false;
    const jump = source.node.type === "IfStatement" ? source.node.consequent : source.node;
    return source.jumps.length === 1 && source.jumps[0][0] === jump;
  }
  const goTo = (label: Label): t.Statement =>
    isInlined(label)
      ? b.block(stretch(label.index + 1).body)
      : b.ret(b.callWith(b.id(partName(label.index)), carried(live[label.index]).map(b.id)));

  const pause = (fn: t.Expression, args: b.Argument[]): t.Statement =>
    b.when(helpers.call("spent"), [
      b.ret(helpers.call("goOnLater", b.id(layer.resume), recursive ? b.id(depth) : b.num(0), fn, ...args)),
    ]);

  /** A `return` calls `k`, and a jump calls the function for its label. */
  function withExits(node: t.Node, jumps: Map<t.Node, Label>): t.Node {
    if (jumps.has(node)) return goTo(jumps.get(node)!);
    if (node.type === "ReturnStatement")
      return { ...node, argument: b.at(node, b.call(b.member(b.id(k), "run"), b.id(k), node.argument ?? b.undef())) };
    const holdsStatements = node.type !== "ExpressionStatement" && /Statement$|^SwitchCase$/.test(node.type);
    return holdsStatements ? mapChildren(node, (child) => withExits(child, jumps)) : node;
  }

  const tracing = (body: t.Statement[]): t.Statement =>
    b.tryCatch(body, error, [b.raise(helpers.call("traced", b.id(error), b.id(k), b.id(layer.scope)))]);

  /** The statements from `start` up to the next call or label, and the variables that they mention. */
  function stretch(start: number): { body: t.Statement[]; assigned: Set<string> } {
    const body: t.Statement[] = [];
    let throws = false;
    for (let index = start; ; index++) {
      const step = steps[index];
      throws ||= mayThrow(step);
      if (step.kind === "label") body.push(goTo(step.label));
      else if (step.kind === "call") body.push(call(step, index));
      else if (step.kind === "run") {
        body.push(withExits(step.node, new Map(step.jumps)) as t.Statement);
        if (completes(body.at(-1)!)) continue;
      }
      return { body: throws ? [tracing(body)] : body, assigned: assignedIn(body) };
    }
  }

  function assignedIn(body: t.Statement[]): Set<string> {
    const assigned = new Set<string>();
    const note = (target: t.Node): boolean =>
      contains(target, (leaf) => leaf.type === "Identifier" && known.has(leaf.name) && !assigned.add(leaf.name));
    contains(b.block(body), (node) => {
      if (node.type === "AssignmentExpression" || node.type === "ForInStatement" || node.type === "ForOfStatement")
        note(node.left);
      else if (node.type === "UpdateExpression") note(node.argument);
      return false;
    });
    return assigned;
  }

  const declared = (names: Iterable<string>): t.Statement[] => ([...names].length > 0 ? [b.declareAll(names)] : []);

  function continuation({ target, site: from, returns }: Extract<Step, { kind: "call" }>, index: number): t.Expression {
    const { body, assigned } = returns
      ? { body: [withExits(b.ret(b.id(value)), new Map()) as t.Statement], assigned: [] }
      : stretch(index + 1);
    const result = (target as t.Identifier | undefined)?.name;
    // The answer arrives in a parameter, which can be the target only if that is the function's own variable.
    const answer = result !== undefined && known.has(result) ? result : value;
    if (target && answer === value) body.unshift(b.at(from, b.set(target, b.id(value))));
    const held = returns ? [k] : carried(live[index + 1]).filter((variable) => variable !== answer);
    const inFields = held.slice(0, held.length > FIELDS.length ? FIELDS.length - 1 : undefined);
    const inArray = held.slice(inFields.length);
    const fields = inFields.map((variable, at) => b.property(FIELDS[at], b.id(variable)));
    if (inArray.length > 0)
      fields.push(
        b.property(FIELDS.at(-1)!, b.objectPattern(inArray.map((variable, at) => b.property(at, b.id(variable))))),
      );

    // The continuations of a deep recursion call one another as it returns.
    const unwinds = (from as Jump).takes === "continuation and depth" && recursive;
    const check = unwinds ? [pause(b.id(partName(index)), [b.id(self), b.id(answer)])] : [];
    const own = [...assigned].filter((variable) => variable !== answer && !held.includes(variable));
    // A stack trace takes its line for the continuation from the read of `k`.
    for (const node of [fields[0].key, fields[0].value]) b.at(from, node);
    const start = b.at(from, b.declare("var", b.objectPattern(fields), b.id(self)));
    functions.push(
      b.declaration(b.func(partName(index), [b.id(self), b.id(answer)], [start, ...check, ...declared(own), ...body])),
    );
    return helpers.call(
      "continuation",
      b.id(partName(index)),
      ...inFields.map(b.id),
      ...(inArray.length > 0 ? [b.array(inArray.map(b.id))] : []),
    );
  }

  function call(step: Extract<Step, { kind: "call" }>, index: number): t.Statement {
    const { takes, isCopy, arguments: operands } = step.site as Jump;
    const [callee, ...args] = operands as [t.Expression, ...b.Argument[]];
    const made = (fn: t.Expression, all: b.Argument[]): t.Statement =>
      b.at(step.site, b.ret(b.at(step.site, b.callWith(b.at(step.site, fn), all))));
    if (takes === "nothing") return made(callee, args);
    // A call in tail position has a continuation only for stack traces, and so not where they could pile up.
    const isTraced = isCopy ? !(recursive && takes === "continuation and depth") : !takes;
    const next = step.returns && !isTraced ? b.id(k) : continuation(step, index);
    const deeper = !recursive ? b.num(0) : step.returns ? b.id(depth) : b.binary("+", b.id(depth), b.num(1));
    const first = takes === "continuation" ? [next] : [next, deeper];
    // The continuation takes variables by value, so arguments that assign to one must be evaluated before it is made.
    if (takes && assignedIn([b.run(b.array(args))]).size > 0) {
      return b.block([b.declare("const", early, b.array(args)), made(callee, [...first, b.spread(b.id(early))])]);
    }
    if (takes) return made(callee, [...first, ...args]);
    const general = lowerSite(step.site, helpers);
    return made(helpers.get("proceed"), [general, helpers.call(checkOf(step.site)), next, b.id(layer.resume)]);
  }

  function part(partId: string, given: b.Parameter[], start: number, checks: boolean): void {
    const { body, assigned } = stretch(start);
    const names = given.map(parameterName);
    const args = given.map((param) =>
      param.type === "RestElement" ? b.spread(b.id(parameterName(param))) : b.id(parameterName(param)),
    );
    const own = [...new Set([...assigned, ...live[start]])].filter((variable) => !names.includes(variable));
    functions.push(
      b.declaration(b.func(partId, given, [...(checks ? [pause(b.id(partId), args)] : []), ...declared(own), ...body])),
    );
  }

  part(name, [...carried([]).map(b.id), ...params], 0, recursive);
  const order = new Map(steps.map((step, index) => [step, index]));
  steps.forEach((step, index) => {
    if (step.kind !== "label" || isInlined(step.label)) return;
    const isLoop = step.label.from.some((source) => order.get(source)! > index);
    part(partName(index), carried(live[index]).map(b.id), index + 1, isLoop);
  });
  return functions;
}
