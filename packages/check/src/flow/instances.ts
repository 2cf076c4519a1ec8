// Chooses the activation for a call, which decides both precision and cost.
//
// Calls with the same arguments share one, so `map` has a row for each callback that it is given. A factory gets one
// for each caller, so that two queues stay two. A recursion that would make new arguments for ever is folded onto
// itself. Past a budget, a function is analysed once more with unknown arguments: that can hide a fault, and never
// invents one.
import type TS from "typescript";
import { Activation, Arguments, type Call } from "./activations";
import type { Analysis } from "./analysis";
import { runFunction } from "./evaluate";
import { isRelevant } from "./relevance";
import { connect } from "./rows";
import { ANY, Cell, Closure, DATA, isFlag, JUST_DATA, JUST_UNKNOWN, NONE } from "./values";
import type { Value, Values } from "./values";

/** How often one call site may appear in a chain of calls before it is folded. */
const MOST_REPEATS = 12;
/** Every function may have this many activations. Each further one is paid for, from one of two budgets. */
const FREE_ACTIVATIONS = 2;
const PLAIN = { perFunction: 50, total: 3000 };
const RELEVANT = { perFunction: 3000, total: 10_000, moreForEachFunction: 1 };

interface Choice {
  callee: Activation;
  /** The arguments that a shared callee was chosen for. Absent once the callee is this call's to add to. */
  key: string | undefined;
  /** The callee was not told the arguments. */
  blind: boolean;
}

function idsOf(values: Values): string {
  if (values.length === 1) return values[0] === DATA ? "" : `${values[0].id}`;
  return values
    .filter((value) => value !== DATA)
    .map((value) => value.id)
    .sort()
    .join();
}

function keyOf({ code }: Closure, { self, args }: Call): string {
  const usesThis = code.self !== undefined && (code.self.reads.length > 0 || code.kind === "constructor");
  let key = usesThis ? idsOf(self) : "";
  const open = code.arguments !== undefined || code.parameters.at(-1)?.rest;
  const count = open ? args.list.length : code.parameters.length;
  for (let index = 0; index < count; index++) {
    const values = args.at(index);
    key += values.length === 0 ? ";-" : `;${idsOf(values)}`;
  }
  return open ? `${key};${idsOf(args.rest)}` : key;
}

const givenTo = ({ self, args }: Call): Values => [...self, ...args.all];
const madeSince = (activation: Activation, value: Value): boolean => (value.owner?.id ?? -1) >= activation.id;

const isFactory = (activation: Activation): boolean =>
  activation.code!.generator || activation.result.values.some((value) => madeSince(activation, value));

/**
 * A clause may answer it with an object or a function, so it is not the same under other handlers. To save the budget,
 * a large program trusts an operation that has so far been answered with data.
 */
const dependsOnHandlers = (a: Analysis, { row }: Activation): boolean =>
  row.some(
    ({ operation }) => operation.effect && (operation.answers !== "data" || a.spent.relevant < RELEVANT.total / 2),
  );

function create(a: Analysis, closure: Closure, call: Call): Activation {
  const { code } = closure;
  const callee = new Activation("function", call.site, call.caller, code);
  callee.closure = closure;
  if (!call.direct) callee.principal = closure.owner;
  callee.run = () => runFunction(a, callee);
  a.counts.set(code, (a.counts.get(code) ?? 0) + 1);
  closure.activations.push(callee);
  return callee;
}

function pass(a: Analysis, callee: Activation, self: Values, args: Arguments): void {
  const { parameters, self: binding, arguments: object } = callee.code!;
  if (binding) a.write(callee.variable(binding.slot), self);
  const open = object !== undefined || parameters.at(-1)?.rest;
  const count = open ? Math.max(args.list.length, parameters.length) : parameters.length;
  let changed = false;
  for (let index = 0; index < count; index++) {
    const values = parameters[index]?.primitive && !args.at(index).every(isFlag) ? JUST_DATA : args.at(index);
    const omitted = index >= args.restFrom || values.length === 0 ? 1 << index : 0;
    changed ||= !callee.inputs[index] || (omitted & ~callee.omitted) !== 0;
    if (omitted & ~callee.omitted) a.notify(callee.input(index));
    callee.omitted |= omitted;
    a.write(callee.input(index), values);
  }
  if (open) a.write((callee.extraInputs ??= new Cell(callee)), args.rest);
  if (changed && callee.callers.length > 0) a.schedule(callee);
}

/** The activation of `closure` that this call is a recursion of. */
function recursionOf(
  closure: Closure,
  caller: Activation,
  site: TS.Node,
): { of: Activation; must: boolean } | undefined {
  if (closure.activations.length === 0) return undefined;
  for (let up: Activation | undefined = caller; up; up = up.principal) {
    if (up.closure === closure) return { of: up, must: false };
  }
  let repeats = 0;
  for (let up: Activation | undefined = caller; up; up = up.creator) {
    if (up.closure === closure && up.site === site && ++repeats >= MOST_REPEATS) return { of: up, must: true };
  }
  return undefined;
}

/** What pays for a new activation, if anything can. */
function pay(a: Analysis, closure: Closure, relevant: boolean, given: Values): "budget" | "credit" | undefined {
  const count = a.counts.get(closure.code) ?? 0;
  const isFirst = closure.activations.length === 0;
  // An inner function is part of the activation that made it.
  if (count < FREE_ACTIVATIONS || (isFirst && closure.owner.onCredit)) return "credit";
  if (!relevant && !(isFirst && (closure.owner.relevant || isRelevant(closure)))) {
    return count < PLAIN.perFunction && a.spent.plain++ < PLAIN.total ? "budget" : undefined;
  }
  const total = RELEVANT.total + RELEVANT.moreForEachFunction * a.functionCount;
  if (count < RELEVANT.perFunction && a.spent.relevant++ < total) return "budget";
  // So that the last file of a large program is checked too, each effectful function in the source has its own credit.
  const pays = (value: Value): boolean =>
    value instanceof Closure && a.closures.get(value.code)![0] === value && isRelevant(value) && value.credit-- > 0;
  return given.some(pays) ? "credit" : undefined;
}

function choose(a: Analysis, closure: Closure, call: Call, key: string, grew: boolean): Choice & { fresh?: true } {
  const { caller, site } = call;
  const recursion = recursionOf(closure, caller, site);
  let filedAs = key;
  let shared = grew ? undefined : closure.shared.get(key);
  const elsewhere =
    shared !== undefined && shared.context !== caller.context && !recursion && dependsOnHandlers(a, shared);
  if (elsewhere) {
    filedAs = `${key} under ${caller.context?.id}`;
    shared = closure.shared.get(filedAs);
  }
  if (shared && (recursion || !isFactory(shared))) return { callee: shared, key, blind: false };

  const given = givenTo(call);
  // The outermost call stays apart, so that its caller does not answer for the arguments of the inner ones.
  const folds =
    recursion &&
    (recursion.must || (recursion.of.recursive && (grew || given.some((value) => madeSince(recursion.of, value)))));
  if (folds) {
    recursion.of.merged = true;
    return { callee: recursion.of, key: undefined, blind: false };
  }
  // The containers that effectful code makes are about to hold what it was given.
  const equips = caller.relevant && (closure.code.kind === "constructor" || shared !== undefined);
  const relevant = elsewhere || [...given, ...(shared?.result.values ?? NONE)].some((value) => isRelevant(value));
  const paid = pay(a, closure, relevant || equips, given);
  if (paid) {
    const callee = create(a, closure, call);
    callee.recursive = recursion !== undefined;
    callee.onCredit = paid === "credit";
    callee.relevant = relevant || (equips && closure.code.kind === "constructor") || closure.owner.relevant;
    if (!shared && !grew) closure.shared.set(filedAs, callee);
    return { callee, key: shared || grew ? undefined : key, blind: false, fresh: true };
  }
  const stand = a.closures.get(closure.code)![0];
  // Closures that lead to no effect are all alike to us. Of the others, one cannot stand for another.
  if (stand !== closure && (isRelevant(closure) || isRelevant(stand))) {
    return {
      callee: caller.once(site, "nothing", () => new Activation("rest", site, caller, closure.code)),
      key: undefined,
      blind: true,
    };
  }
  const blind = stand.shared.get(ANY);
  if (blind) return { callee: blind, key: undefined, blind: true };
  const callee = create(a, stand, call);
  stand.shared.set(ANY, callee);
  return { callee, key: undefined, blind: true, fresh: true };
}

/** The activation that runs for `call`. A generator's body has yet to be connected. */
export function enter(a: Analysis, closure: Closure, call: Call): { callee: Activation; blind: boolean } {
  const state = call.caller.once<{ choice?: Choice }>(call.site, `${closure.id} ${call.variant ?? ""}`, () => ({}));
  let { choice } = state;
  let fresh = false;
  if (!choice || choice.key !== undefined) {
    const key = keyOf(closure, call);
    if (key !== choice?.key) {
      const next = choose(a, closure, call, key, choice !== undefined);
      fresh = next.fresh === true;
      choice = next;
    }
  }
  const { callee, blind } = choice!;
  if (!blind) pass(a, callee, call.self, call.args);
  else {
    if (!callee.closure) a.write(callee.result, JUST_UNKNOWN);
    if (fresh) pass(a, callee, JUST_UNKNOWN, new Arguments([], JUST_UNKNOWN));
    const lost = givenTo(call).filter((value) => value.owner);
    a.gap(
      call.caller,
      call.site,
      !callee.closure || lost.some((value) => isRelevant(value)) ? "limit" : "given away",
      lost,
    );
  }
  const moved = callee !== state.choice?.callee;
  state.choice = choice;
  if (moved && !closure.code.generator) connect(a, call, callee);
  if (fresh) a.start(callee);
  return { callee, blind };
}

/** A blind activation serves many callers, so what it makes must not be taken for any one caller's own. */
export const blurred = (callee: Activation, values: Values): Values =>
  values.some((value) => madeSince(callee, value)) ? JUST_UNKNOWN : values;
