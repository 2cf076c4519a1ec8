// Takes the `passing` copies, in normal form. Splits each into functions that end in a call of the next, with each live
// variable as an argument and the continuation as `k`. So nothing is captured: a `perform` calls the clause with `k`.
//
//   function choice(n) { return perform Amb.flip() ? n : 0; }
//   =>   function choice$Amb(handler$, k, n) { return handler$["on flip"](handler$, continuation(choice$Amb$1, 0, k, n)); }
//        function choice$Amb$1(handler$, { k, a: n }, v) { return k.run(handler$, k, v ? n : 0); }
//
// A continuation gets its variables by value, which is what lets it run many times. When the native stack is deep, the
// clauses on it move to the heap, and the copies go on from an empty one.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { become, contains, mapChildren, parameterName } from "../ast/walk";
import { flatten } from "../flow/graph";
import { liveBefore, mentionsIn } from "../flow/liveness";
import { completes, fallsThrough, type Label, type Step } from "../flow/steps";
import { clauseKey, copyCallee, handlerOf, returningPerform, scopeAt } from "../ir/evidence";
import type { Form, Module, Pass, PerformOperation, Site } from "../ir/model";
import { isKind, operandsOf, sitesOf } from "../ir/sites";

type Expr = t.Expression;
type CallStep = Extract<Step, { kind: "call" }>;

const THROWS = /^(Throw|ForOf)Statement$|(Call|New|Member)Expression$|^(Array|Object)Pattern$|^Spread/;

/** Whether `step` is worth a `try` that completes the stack trace. An operator that throws goes without. */
function mayThrow(step: Step): boolean {
  if (step.kind !== "run" && step.kind !== "call") return false;
  const parts = step.kind === "run" ? [step.node] : operandsOf(step.site).slice(isKind(step.site, "perform") ? 2 : 1);
  return parts.some((part) => contains(part, ({ type }) => THROWS.test(type)));
}

/** The fields of a continuation that hold variables. The last is an array, if there are more. */
const FIELDS = ["k", "a", "b", "c"];

/** The functions that `form` becomes. The first is the form itself. */
function split(module: Module, form: Form): Form[] {
  const { helpers, names } = module;
  const region = form.region!;
  const handler = (): t.Identifier => handlerOf(module);
  const [k, value, early, self, error] = ["k$", "v$", "args$", "self$", "error$"].map((hint) => names.shared(hint));
  const params = form.params.slice(1);
  const { own, temps } = form.variables!;
  const known = new Map([...params.map(parameterName), ...own, ...form.locals].map((name) => [name, name]));
  const { steps } = flatten(form.block.body);
  const mentions = steps.map((step) => mentionsIn("node" in step ? step.node : b.block([]), known, temps));
  const live = liveBefore(steps, mentions);
  const parts: Form[] = [];
  const partNames = new Map<number, string>();
  const partName = (index: number): string =>
    partNames.get(index) ?? partNames.set(index, names.fresh(`${form.name}$`)).get(index)!;

  function addPart(name: string, given: b.Parameter[], locals: string[], body: t.Statement[]): void {
    const block = { ...b.block(body), directives: form.block.directives };
    const made = { name, params: [handler(), ...given], block, locals: new Set(locals), variables: undefined };
    parts.push(
      name === form.name ? Object.assign(form, made) : { ...form, ...made, id: module.forms.length + parts.length },
    );
  }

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
      : b.ret(b.callWith(b.id(partName(label.index)), [handler(), ...[k, ...live[label.index]].map(b.id)]));

  /** Opens a function through which the native stack may grow without end. */
  const pause = (name: string, args: b.Argument[]): t.Statement =>
    b.when(helpers.call("spent"), [b.ret(helpers.call("goOn", b.id(name), handler(), ...args))]);

  /** A `return` calls `k`, and a jump calls the function for its label. */
  function withExits(node: t.Node, jumps: Map<t.Node, Label>): t.Node {
    if (jumps.has(node)) return goTo(jumps.get(node)!);
    if (node.type === "ReturnStatement") {
      const returned = b.call(b.member(b.id(k), "run"), handler(), b.id(k), node.argument ?? b.undef());
      return { ...node, argument: b.at(node, returned) };
    }
    const holdsStatements = node.type !== "ExpressionStatement" && /Statement$|^SwitchCase$/.test(node.type);
    return holdsStatements ? mapChildren(node, (child) => withExits(child, jumps)) : node;
  }

  /** The statements from `start` up to the next call or label, and the variables that they assign. */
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
      const traced = (): t.Statement => b.raise(helpers.call("traced", b.id(error), handler(), b.id(k)));
      return { body: throws ? [b.tryCatch(body, error, [traced()])] : body, assigned: assignedIn(b.block(body)) };
    }
  }

  function assignedIn(root: t.Node): Set<string> {
    const assigned = new Set<string>();
    const note = (target: t.Node): boolean =>
      contains(target, (leaf) => leaf.type === "Identifier" && known.has(leaf.name) && !assigned.add(leaf.name));
    contains(root, (node) => {
      if (node.type === "AssignmentExpression" || node.type === "ForInStatement" || node.type === "ForOfStatement")
        note(node.left);
      else if (node.type === "UpdateExpression") note(node.argument);
      return false;
    });
    return assigned;
  }

  function continuation({ target, site: from, returns }: CallStep, index: number): Expr {
    const { body, assigned } = returns
      ? { body: [withExits(b.ret(b.id(value)), new Map()) as t.Statement], assigned: [] }
      : stretch(index + 1);
    const result = (target as t.Identifier | undefined)?.name;
    // The answer arrives in a parameter, which can be the target only if that is the function's own variable.
    const answer = result !== undefined && known.has(result) ? result : value;
    if (target && answer === value) body.unshift(b.at(from, b.set(target, b.id(value))));
    const held = returns ? [k] : [k, ...live[index + 1]].filter((variable) => variable !== answer);
    const inFields = held.slice(0, held.length > FIELDS.length ? FIELDS.length - 1 : undefined);
    const inArray = held.slice(inFields.length);
    const fields = inFields.map((variable, at) => b.property(FIELDS[at], b.id(variable)));
    const packed = b.objectPattern(inArray.map((variable, at) => b.property(at, b.id(variable))));
    if (inArray.length > 0) fields.push(b.property(FIELDS.at(-1)!, packed));

    // The continuations of a deep recursion call one another as it returns.
    const check = isRecursive(from) ? [pause(partName(index), [b.id(self), b.id(answer)])] : [];
    const locals = [...assigned].filter((variable) => variable !== answer && !held.includes(variable));
    const start = b.declare("var", b.objectPattern(fields), b.id(self));
    addPart(partName(index), [b.id(self), b.id(answer)], locals, [...check, start, ...body]);
    const variables = [...inFields.map(b.id), ...(inArray.length > 0 ? [b.array(inArray.map(b.id))] : [])];
    return helpers.call("continuation", b.id(partName(index)), b.num(region.waits.push(from) - 1), ...variables);
  }

  const isRecursive = ({ site }: Site): boolean =>
    form.source.recursive && site.kind === "call" && site.callee!.recursive;

  /** A clause that has no use for `k`. It runs as it was written, once its arguments are there. */
  function leaving({ site }: Site<PerformOperation>, args: b.Argument[]): Expr {
    const clause = b.member(b.member(scopeAt(module, region, 0), "clauses"), site.name);
    const isAbort = site.evidence!.clause === "abort";
    const leave = helpers.call("leave", handler());
    const run = (given: b.Argument[]): Expr =>
      b.callWith(b.member(clause, isAbort ? "abort" : "control"), isAbort ? given : [b.undef(), ...given]);
    return args.length === 0
      ? b.sequence(leave, run([]))
      : run([b.spread(b.call(b.arrow([b.rest(early)], b.sequence(leave, b.id(early))), ...args))]);
  }

  function call(step: CallStep, index: number): t.Statement {
    const { site: node } = step;
    const isPerform = isKind(node, "perform");
    const args = operandsOf(node).slice(isPerform ? 2 : 1);
    const made = (result: Expr): t.Statement => b.at(node, b.ret(b.at(node, result)));
    if (isPerform && node.site.evidence!.clause !== "control" && !region.clauses.has(node.site.name))
      return made(leaving(node, args));
    const callee = isPerform ? b.at(node, b.member(handler(), clauseKey(node.site.name))) : copyCallee(node);
    // A call in tail position has a continuation only for stack traces, and so not where they could pile up.
    const next = step.returns && (isPerform || isRecursive(node)) ? b.id(k) : continuation(step, index);
    // The continuation takes variables by value, so arguments that may assign to one are evaluated before it is made.
    if (assignedIn(b.array(args)).size === 0) return made(b.callWith(callee, [handler(), next, ...args]));
    return b.block([
      b.declare("const", early, b.array(args)),
      made(b.call(callee, handler(), next, b.spread(b.id(early)))),
    ]);
  }

  function part(name: string, given: b.Parameter[], start: number, checks: boolean): void {
    const { body, assigned } = stretch(start);
    const taken = given.map(parameterName);
    const args = given.map((param, at) => (param.type === "RestElement" ? b.spread(b.id(taken[at])) : b.id(taken[at])));
    const locals = [...new Set([...assigned, ...live[start]])].filter((variable) => !taken.includes(variable));
    addPart(name, given, locals, [...(checks ? [pause(name, args)] : []), ...body]);
  }

  const order = new Map(steps.map((step, index) => [step, index]));
  steps.forEach((step, index) => {
    if (step.kind !== "label" || isInlined(step.label)) return;
    const isLoop = step.label.from.some((source) => order.get(source)! > index);
    part(partName(index), [k, ...live[index]].map(b.id), index + 1, isLoop);
  });
  part(form.name!, [b.id(k), ...params], 0, true);
  return parts.reverse();
}

export const passContinuations: Pass = (module) => {
  for (const form of module.forms.filter(({ kind }) => kind === "passing")) {
    for (const node of sitesOf(form)) {
      if (isKind(node, "perform") && node.site.evidence!.clause === "plain")
        become(node, returningPerform(module, form.region!, node));
    }
    const parts = split(module, form).slice(1);
    module.forms.push(...parts);
    const home = form.source.binding && module.homes.get(form.source.binding.scope);
    if (home?.includes(form)) home.push(...parts);
  }
  return module;
};
