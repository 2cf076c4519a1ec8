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
import { connect } from "./rows";
import { ANY, Cell, DATA, isActive, JUST_DATA, JUST_UNKNOWN, NONE, Thing, UNKNOWN } from "./values";
import type { Closure, Value, Values } from "./values";

/** How often one call site may appear in a chain of calls before it is folded. */
const MOST_REPEATS = 12;
const MOST_ACTIVATIONS_OF_A_FUNCTION = 4000;

const plainBudget = (a: Analysis): number => Math.min(100, Math.max(3, Math.floor(30_000 / a.functionCount)));
const wholeBudget = (a: Analysis): number => 60_000 + 12 * a.functionCount;

interface Choice {
  callee: Activation;
  /** The arguments that a shared callee was chosen for. Absent once the callee is this call's to add to. */
  key: string | undefined;
  /** The callee was not told the arguments. */
  blind: boolean;
}

function idsOf(values: Values): string {
  if (values.length === 1) return values[0] === DATA ? "" : `${values[0].id}`;
  return values.filter((value) => value !== DATA).map((value) => value.id).sort().join();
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

function matters(value: Value, depth = 2): boolean {
  if (isActive(value)) return true;
  if (depth === 0 || !(value instanceof Thing) || !value.owner) return false;
  for (const cell of value.fields.values()) if (cell.values.some((held) => matters(held, depth - 1))) return true;
  return false;
}

const givenTo = ({ self, args }: Call): Values => [...self, ...args.all];
const madeSince = (activation: Activation, value: Value): boolean => (value.owner?.id ?? -1) >= activation.id;

const isFactory = (activation: Activation): boolean =>
  activation.code!.generator || activation.result.values.some((value) => madeSince(activation, value));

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
    const values = parameters[index]?.primitive && args.at(index).length > 0 ? JUST_DATA : args.at(index);
    const omitted = parameters[index]?.fallback && (index >= args.restFrom || values.length === 0) ? 1 << index : 0;
    changed ||= !callee.inputs[index] || (omitted & ~callee.omitted) !== 0;
    callee.omitted |= omitted;
    a.write(callee.input(index), values);
  }
  if (open) a.write((callee.extraInputs ??= new Cell(callee)), args.rest);
  if (changed && callee.callers.length > 0) a.schedule(callee);
}

/** The activation of `closure` that this call is a recursion of. */
function recursionOf(closure: Closure, caller: Activation, site: TS.Node): { of: Activation; must: boolean } | undefined {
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

function choose(a: Analysis, closure: Closure, call: Call, key: string, grew: boolean): Choice & { fresh?: true } {
  const { caller, site } = call;
  const recursion = recursionOf(closure, caller, site);
  let filedAs = key;
  let shared = grew ? undefined : closure.shared.get(key);
  if (shared?.answered && shared.context !== caller.context && !recursion) {
    filedAs = `${key} under ${caller.context?.id}`;
    shared = closure.shared.get(filedAs);
  }
  if (shared && (recursion || !isFactory(shared))) return { callee: shared, key, blind: false };

  const given = givenTo(call);
  if (recursion && (recursion.must || grew || given.some((value) => madeSince(recursion.of, value)))) {
    recursion.of.merged = true;
    return { callee: recursion.of, key: undefined, blind: false };
  }
  const important = shared?.answered || [...given, ...(shared?.result.values ?? NONE)].some((value) => matters(value));
  const affordable = important
    ? (a.counts.get(closure.code) ?? 0) < MOST_ACTIVATIONS_OF_A_FUNCTION
    : closure.plainActivations++ < plainBudget(a);
  if (closure.activations.length === 0 || (affordable && a.activations.length < wholeBudget(a))) {
    const callee = create(a, closure, call);
    if (!shared && !grew) closure.shared.set(filedAs, callee);
    return { callee, key: shared || grew ? undefined : key, blind: false, fresh: true };
  }
  const blind = closure.shared.get(ANY);
  if (blind) return { callee: blind, key: undefined, blind: true };
  const callee = create(a, closure, call);
  closure.shared.set(ANY, callee);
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
    if (fresh) pass(a, callee, JUST_UNKNOWN, new Arguments([], JUST_UNKNOWN));
    const lost = givenTo(call).filter((value) => value !== DATA && value !== UNKNOWN);
    a.gap(call.caller, call.site, lost.some((value) => matters(value)) ? "limit" : "given away", lost);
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
