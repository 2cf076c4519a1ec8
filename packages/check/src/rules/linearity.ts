// `resumed-twice`, `multi-unsupported` and `affine`: something that may be used once is used again, in plain sight or
// because a "multi" operation runs the code that uses it more than once.
import type TS from "typescript";
import type { Step } from "../findings";
import { ASYNC, calleesOf, reachable, type Activation, type Entry, type Link } from "../flow/activations";
import { recurs } from "../flow/continuations";
import { cellOf } from "../flow/evaluate";
import { ANY, Closure, Continuation, isFunction, Thing, unionOf } from "../flow/values";
import type { Cell, Value, Values } from "../flow/values";
import { messages } from "../messages";
import type { Binding, FunctionCode } from "../syntax/ir";
import { inner, outer } from "../syntax/nodes";
import { mayFollow } from "../syntax/order";
import { AFFINE_TAG, tagsOf } from "../syntax/tags";
import { ts } from "../typescript";
import { givenValue, reportAtCallers } from "./blame";
import { descend, pathToPerform, stepsOf, stepsTo } from "./chains";
import type { Context } from "./context";
import { isCertain, isPossible } from "./doubts";
import { isSure, secondUse, UseFinder, type Path, type Use, type Uses } from "./uses";

type Writes = NonNullable<Cell["writes"]>;

/** A variable, or a field of one, that holds a continuation and no other function. */
interface Holder {
  readonly continuation: Continuation;
  readonly uses: readonly Uses[];
}

export function findReuse(context: Context): void {
  const holders = holdersOfContinuations(context);
  const repeated = new Set<Entry>();
  for (const holder of holders) if (holder.continuation.entry.operation.multi) checkMulti(context, holder, repeated);
  for (const holder of holders) if (!holder.continuation.entry.operation.multi) checkOnce(context, holder, repeated);
  if (context.a.sources.mentions(AFFINE_TAG)) checkAffine(context);
}

/** How deep in an object a continuation is looked for. */
const LONGEST_PATH = 2;

/** The continuation that a call of `value` uses up: itself, or the one in `(answer) => resume(answer)`. */
function usedBy(value: Value): Continuation | undefined {
  if (!(value instanceof Closure)) return value instanceof Continuation ? value : undefined;
  const { code, owner } = value;
  for (const binding of code.free) {
    const held = cellOf(owner, binding).values;
    if (binding.writes.length > 0 || held.length === 0 || !held.every((one) => one instanceof Continuation)) continue;
    if (callsOf(binding, [], code).some((site) => isSure(site, code))) return held[0];
  }
  return undefined;
}

function continuationIn(values: Values): Continuation | undefined {
  const used = values.filter(isFunction).map(usedBy);
  if (!used.every((one) => one !== undefined)) return undefined;
  return used.find(({ entry }) => entry.operation.multi) ?? used[0];
}

function holdersOfContinuations({ a }: Context): Holder[] {
  if (a.resumptions.size === 0) return [];
  const finder = new UseFinder(a);
  const holders: Holder[] = [];
  const search = (activation: Activation, binding: Binding, path: Path, values: Values, writes: Writes): void => {
    const continuation = continuationIn(values);
    if (continuation) {
      const start = finder.found.length;
      if (writes.length === 0) finder.ofVariable(activation, binding, "function", path);
      else finder.found.push(...usesOfMutable({ activation, binding, path, list: [] }, writes, continuation));
      holders.push({ continuation, uses: finder.found.slice(start) });
    }
    if (continuation || path.length === LONGEST_PATH) return;
    // As in `const step = handle(…)`, where the clause returns `{ resume }` or an object of a class.
    const records = values.filter((value): value is Thing => value.constructor === Thing);
    const names = new Set<string>();
    for (const { shape, fields } of records)
      if (shape === "object")
        for (const [name, cell] of fields) if (cell.values.some(({ owner }) => owner)) names.add(name);
    for (const name of names) {
      const cells = records.flatMap(({ fields }) => [fields.get(name) ?? [], fields.get(ANY) ?? []].flat());
      const held = unionOf(cells, (cell) => cell.values);
      search(activation, binding, [...path, name], held, [...writes, ...cells.flatMap((cell) => cell.writes ?? [])]);
    }
  };
  for (const activation of a.activations) {
    for (const binding of activation.code?.bindings ?? []) {
      const values = activation.variables[binding.slot]?.values;
      if (values && binding.reads.length > 0) search(activation, binding, [], values, binding.writes);
    }
  }
  return holders;
}

/** Where `code` calls what lies at `path` in a variable. */
function callsOf({ reads }: Binding, path: Path, code: FunctionCode | undefined): TS.Node[] {
  return reads.flatMap(({ node, from }) => {
    let callee = outer(node);
    for (const name of path) {
      if (!ts.isPropertyAccessExpression(callee.parent) || callee.parent.name.text !== name) return [];
      callee = outer(callee.parent);
    }
    const { parent } = callee;
    return from === code && ts.isCallExpression(parent) && parent.expression === callee ? [parent] : [];
  });
}

/** `saved(1); saved(2)`, where nothing can have put a new continuation in the variable or field between the two. */
function usesOfMutable(holder: Uses, writes: Writes, continuation: Continuation): Uses[] {
  const { activation, binding, path } = holder;
  const calls = callsOf(binding, path, activation.code);
  if (calls.length < 2 || recurs(continuation)) return [];
  const writers = new Set(writes.map(({ from }) => from).filter((code) => code !== activation.code));
  const changes = [
    ...writes.filter(({ from }) => from === activation.code).map(({ node }) => node),
    ...activation.calls
      .filter(({ callee }) => [callee, ...reachable(callee, calleesOf)].some(({ code }) => code && writers.has(code)))
      .map(({ call }) => call.site),
  ];
  return calls.slice(1).flatMap((second, index) => {
    const first = calls[index];
    const changed = changes.some((site) => mayFollow(first, site) && mayFollow(site, second));
    return changed || mayFollow(first, first) ? [] : [{ ...holder, list: [{ site: first }, { site: second }] }];
  });
}

const nameOf = ({ binding, path }: Uses): string => [binding.name, ...path].join(".");

function stepsOfReuse({ activation }: Uses, [first, second]: [Use, Use]): Step[] {
  const steps = [...stepsTo(activation).slice(-4), { node: first.site, text: "uses it" }];
  return [
    ...steps,
    { node: second.site, text: first === second ? "and can come round to use it again" : "uses it again" },
  ];
}

function checkMulti({ findings, options }: Context, { continuation, uses }: Holder, repeated: Set<Entry>): void {
  const { entry, frame } = continuation;
  for (const one of uses) {
    const pair = secondUse(one);
    if (!pair) continue;
    for (const [link] of descend(entry.links, isPossible)) repeated.add(link.to);
    const isAsync = frame.form === "handleAsync";
    // Under `handle`, an async function is a barrier, and has been reported as one.
    if (!isAsync && (options.backend !== "generator" || entry.flags & ASYNC)) continue;
    const message = (isAsync ? messages.multiInAsync : messages.multiOnGenerator)(nameOf(one), entry.operation.label);
    findings.add(message, pair[1].site, stepsOfReuse(one, pair));
  }
}

/** A "multi" operation between the making of the value and a use of it. */
function acrossMulti(
  { activation, binding, list }: Uses,
  counts: (entry: Entry) => boolean,
): [Use, Link[]] | undefined {
  const isMade = (site: TS.Node): boolean =>
    binding.owner !== activation.code || binding.parameter === true || binding.node.end <= site.pos;
  for (const entry of activation.row.filter(counts)) {
    for (const link of entry.links) {
      const use = list.find(
        ({ site }) => site !== link.site && isMade(link.site) && mayFollow(link.site, site, binding.node),
      );
      const path = use && pathToPerform([link], isCertain);
      if (path) return [use, path];
    }
  }
  return undefined;
}

const stepsAcross = ([use, path]: [Use, Link[]]): Step[] => [
  ...stepsOf(path),
  { node: use.site, text: "then uses it" },
];

function checkOnce(context: Context, { continuation, uses }: Holder, repeated: Set<Entry>): void {
  const { findings } = context;
  const { label } = continuation.entry.operation;
  for (const one of uses) {
    const name = nameOf(one);
    const pair = secondUse(one);
    const across = pair ? undefined : acrossMulti(one, (entry) => repeated.has(entry));
    if (pair) {
      // A helper may call its callback twice, and it is then the caller that must not give it this one.
      const wasGiven = givenValue((value) => one.path.length === 0 && usedBy(value) === continuation);
      const at = { caller: one.activation, site: pair[1].site };
      reportAtCallers(context, messages.resumedTwice(name, label), at, wasGiven, () => stepsOfReuse(one, pair));
    } else if (across) {
      findings.add(
        messages.resumedAcross(name, label, across[1][0].to.operation.label),
        across[0].site,
        stepsAcross(across),
      );
    }
  }
}

/** By a tag on the variable, on its type, or on the function that made its value. */
function isAffine({ a }: Context, { node, name }: Binding): boolean {
  const declares = ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node);
  if (!declares || name === "this") return false;
  const written = node.initializer && inner(node.initializer);
  const value = written && ts.isAwaitExpression(written) ? inner(written.expression) : written;
  // On a function, the tag is about what it returns.
  if (written && ts.isFunctionLike(written)) return false;
  const { types } = a.sources;
  return Boolean(
    tagsOf(node).affine || types.typeTags(node.name).affine || (value && types.signatureAt(value)?.tags.affine),
  );
}

function checkAffine(context: Context): void {
  const { a, findings } = context;
  const finder = new UseFinder(a);
  const affine = new Map<Binding, boolean>();
  for (const activation of a.activations) {
    for (const binding of activation.code?.bindings ?? []) {
      if (!affine.has(binding)) affine.set(binding, binding.writes.length === 0 && isAffine(context, binding));
      if (affine.get(binding)) finder.ofVariable(activation, binding, "affine");
    }
  }
  for (const one of finder.found) {
    const pair = secondUse(one);
    const across = pair ? undefined : acrossMulti(one, ({ operation }) => operation.multi);
    const { name } = one.binding;
    if (pair) findings.add(messages.affineTwice(name), pair[1].site, stepsOfReuse(one, pair));
    else if (across)
      findings.add(messages.affineAcross(name, across[1][0].to.operation.label), across[0].site, stepsAcross(across));
  }
}
