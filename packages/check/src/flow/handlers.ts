// `handle`, `handleShallow`, `handleAsync` and `mask`. Each entry of the body's row either runs a clause, whose row
// then joins the handler's, or passes outward.
import { Activation, Arguments, argumentsOf, ASYNC, Frame, LATE } from "./activations";
import type { Call, ClauseKind, Entry, Form, Route } from "./activations";
import type { Analysis } from "./analysis";
import { invoke, promiseOf } from "./calls";
import { declaredEffect } from "./declarations";
import { spreadArguments } from "./evaluate";
import { payloadOf } from "./forms";
import { awaitAt, get, getOne, isPromise, settle } from "./objects";
import { addEntry, answer, changed, connect, demandFor, keyOf } from "./rows";
import { pastTags } from "./tags";
import {
  ANY,
  Capability,
  Cell,
  Closure,
  Continuation,
  Effect,
  Foreign,
  GIVEN,
  isFunction,
  isOpaque,
  JUST_GIVEN,
  JUST_UNKNOWN,
  NONE,
  Operation,
  Symbolic,
  Thing,
  union,
  unionOf,
} from "./values";
import type { Value, Values } from "./values";

/** A mask in a recursion would count for ever; this many skips is as good as any more. */
const MOST_SKIPS = 8;
const GIVEN_CELL = Object.assign(new Cell(undefined), { values: JUST_GIVEN });
const [EFFECTS, BODY, CLAUSES] = [0, 1, 2];

export function install(
  a: Analysis,
  form: Form,
  call: Call,
  declared?: DeclaredHandler,
  spans = false,
  byTag?: Values,
): Values {
  let fresh = false;
  const frame = call.caller.once(call.site, `${form} ${call.variant}`, () => {
    fresh = true;
    return new Frame(form, call.site, call.caller, spans || form === "handleAsync");
  });
  for (const input of [EFFECTS, BODY, CLAUSES]) a.write(frame.input(input), call.args.at(input));
  if (byTag) a.write((frame.byTag ??= new Cell(frame)), byTag);
  if (fresh) {
    frame.run = () => new Handler(a, frame, declared).run();
    a.frames.push(frame);
    a.activations.push(frame.body);
    connect(a, call, frame);
    a.start(frame);
  }
  const result = a.read(frame.result);
  if (!givesPromise(a, frame)) return result;
  const promise = promiseOf(a, call, frame, result);
  return form === "handleAsync" || frame.returned.values.every(isPromise) ? promise : union(promise, result);
}

const givesPromise = (a: Analysis, { form, spans, returned }: Frame): boolean =>
  form === "handleAsync" || (spans && a.read(returned).some(isPromise));

export const hasClause = (a: Analysis, frame: Frame, operation: Operation): boolean =>
  frame.form === "declared" ||
  get(a, { caller: frame, site: frame.site }, frame.input(CLAUSES).values, operation.name).length > 0;

/** A library's `@handles`: the operations that it takes, by their effect; `undefined` for all of them. */
export interface DeclaredHandler {
  readonly operations: Map<Effect, Set<string> | undefined>;
}

/** One evaluation of a frame. */
class Handler {
  readonly a: Analysis;
  readonly frame: Frame;
  readonly declared: DeclaredHandler | undefined;
  readonly at: Pick<Call, "caller" | "site">;
  /** The effect is one that we cannot see, so the names of the clauses must do. */
  anyEffect = false;

  constructor(a: Analysis, frame: Frame, declared: DeclaredHandler | undefined) {
    this.a = a;
    this.frame = frame;
    this.declared = declared;
    this.at = { caller: frame, site: frame.site };
  }

  run(): void {
    const { a, frame } = this;
    const args = this.capabilities();
    const bodies = a.read(frame.input(BODY));
    const returned = invoke(a, bodies, { caller: frame.body, site: frame.site, self: NONE, args, callback: true });
    a.write(frame.returned, returned);
    const result = frame.spans ? awaitAt(a, { caller: frame.body, site: frame.site }, returned) : returned;
    a.write(frame.body.result, result);
    const clauses = a.read(frame.input(CLAUSES));
    if (clauses.length === 0) a.write(frame.result, result);
    for (const object of clauses) {
      const last = getOne(a, this.at, object, "return");
      const call = { ...this.at, self: [object], args: argumentsOf(result), flags: this.lateness, callback: true };
      if (last.some(isFunction)) this.finish(invoke(a, last.filter(isFunction), call));
      if (!last.some(isFunction) || (object as Thing).fields.get(ANY)?.values.length) a.write(frame.result, result);
    }
    this.prepareClauses(
      clauses,
      bodies.some((body) => body === GIVEN || body instanceof Symbolic),
    );
    // Clauses may add to the row as we go.
    for (let index = 0; index < frame.body.row.length; index++) this.dispatch(frame.body.row[index], clauses);
  }

  /** A body that is a parameter may perform anything that has a clause. Any other may leave some clauses unused. */
  prepareClauses(clauses: Values, anyBody: boolean): void {
    const { a, frame, at } = this;
    if (frame.form === "mask" || this.declared || clauses.length === 0) return;
    for (const operation of [...frame.effects].flatMap(({ operations }) => [...operations.values()])) {
      const entryIn = (owner: Activation): Entry =>
        owner.once(frame.site, operation.id, () => {
          const payload = [GIVEN_CELL, GIVEN_CELL, GIVEN_CELL];
          return addEntry(a, owner, changed(demandFor(operation), { payload, payloadKey: "given" }), frame.site).to;
        });
      if (anyBody && this.coverage(operation, clauses) === "all") entryIn(frame.body);
      for (const control of get(
        a,
        at,
        get(a, at, clauses, operation.name).filter((one) => !isFunction(one)),
        "control",
      )) {
        if (!(control instanceof Closure)) continue;
        a.spareResumes.set(control.code, () => new Continuation(frame, entryIn(new Activation("probe", frame.site))));
      }
    }
  }

  get lateness(): number {
    return givesPromise(this.a, this.frame) ? ASYNC | LATE : 0;
  }

  finish(values: Values): void {
    this.a.write(this.frame.result, givesPromise(this.a, this.frame) ? settle(this.a, values) : values);
  }

  capabilities(): Arguments {
    const { a, frame } = this;
    const given = a.read(frame.input(EFFECTS));
    const isList = (value: Value): boolean => value instanceof Thing && value.shape === "array";
    const listed = spreadArguments(a, this.at, given.filter(isList));
    const first = union(
      listed.list[0] ?? NONE,
      given.filter((value) => !isList(value)),
    );
    const make = (effects: Values, position: number): Values => {
      if (effects.length > 1 && position >= 0) a.gap(frame, frame.site, "handler");
      return unionOf(effects, (value) => this.capability(value, position));
    };
    const args = new Arguments([first, ...listed.list.slice(1)].map(make), make(listed.rest, -1), 0);
    if (frame.form === "declared") return new Arguments([], JUST_UNKNOWN);
    return frame.form === "mask" ? argumentsOf() : args;
  }

  capability(value: Value, position: number): Values {
    const { a, frame } = this;
    const effect = value instanceof Foreign ? declaredEffect(a, value) : value;
    if (!(effect instanceof Effect)) {
      if (!isOpaque(value)) return NONE;
      this.anyEffect = true;
      if (value !== GIVEN && !(value instanceof Symbolic)) a.gap(frame, frame.site, "handler");
      return [value instanceof Symbolic ? GIVEN : value];
    }
    frame.effects.add(effect);
    const key = `${position} ${effect.id}`;
    if (!frame.capabilities.has(key)) frame.capabilities.set(key, new Capability(frame, effect));
    const capability = frame.capabilities.get(key)!;
    const body = frame.input(BODY).values.find((one) => one instanceof Closure);
    const target = body?.code.parameters[position]?.target;
    if (target?.kind === "variable") capability.name ??= target.binding.name;
    return [capability];
  }

  /** How a request goes on past this frame, unless it always stops here; and whether it ever does. */
  route({ operation, capability, skips }: Route, clauses: Values): { onward?: Route; stops: boolean } {
    const passes = (count: number, target?: Capability) => ({
      onward: { operation, capability: target, skips: count },
      stops: false,
    });
    if (capability ? capability.frame !== this.frame : !this.covers(operation)) return passes(skips, capability);
    if (this.frame.form === "mask") return passes(Math.min(skips + 1, MOST_SKIPS));
    if (skips > 0) return passes(skips - 1);
    const coverage = this.coverage(operation, clauses);
    return coverage === "all" ? { stops: true } : { ...passes(0), stops: coverage === "some" };
  }

  dispatch(entry: Entry, clauses: Values): void {
    const { frame } = this;
    const { operation } = entry;
    if (!operation.effect) return this.pass(entry, { minus: this.subtract(entry, clauses) });
    const guard = entry.unless && this.route(entry.unless, clauses);
    if (guard && !guard.onward) return this.doubt(entry, "handled");
    const { onward, stops } = this.route(entry, clauses);
    const left = !onward && frame.byTag && pastTags(this.a, this.at, entry, this.a.read(frame.byTag));
    if (onward) this.pass(entry, { ...onward, unless: guard?.onward });
    if (left) this.pass(entry, { ...left, unless: guard?.onward });
    else if (!onward) this.doubt(entry, "handled");
    else if (stops || guard?.stops) this.doubt(entry, "sometimes handled");
    if (!stops) return;
    if (operation.answers === "not yet known") operation.answers = "data";
    if (!frame.handled.has(entry)) frame.handled.set(entry, new Set());
    if (this.declared) return answer(this.a, entry, JUST_UNKNOWN);
    for (const object of clauses) {
      for (const clause of getOne(this.a, this.at, object, operation.name)) this.runClause(entry, object, clause);
    }
  }

  covers({ effect }: Operation): boolean {
    return this.frame.effects.has(effect!) || (this.anyEffect && this.frame.form !== "mask");
  }

  /** How many of the objects that may be this handler's clauses have one for `operation`. */
  coverage({ effect, name }: Operation, clauses: Values): "all" | "some" | "none" {
    if (this.declared) return this.declared.operations.get(effect!)?.has(name) === false ? "none" : "all";
    if (this.frame.form === "mask") return "none";
    const having = clauses.filter((object) => getOne(this.a, this.at, object, name).length > 0).length;
    return having === clauses.length ? "all" : having > 0 ? "some" : "none";
  }

  /** What a signature says has been taken out of a callback's row. */
  subtract({ minus }: Entry, clauses: Values): readonly string[] {
    if (this.frame.form === "mask") return minus;
    const taken = [...this.frame.effects].flatMap((effect) => {
      const all = [...effect.operations.values()];
      const handled = all.filter((operation) => this.coverage(operation, clauses) === "all");
      return handled.length === all.length ? [effect.name] : handled.map((operation) => operation.label);
    });
    const parameters = this.frame.input(EFFECTS).values.filter((value) => value instanceof Symbolic);
    return [...new Set([...minus, ...taken, ...parameters.map(({ path }) => path)])].sort();
  }

  pass(entry: Entry, changes: Partial<Entry>): void {
    const { a, frame } = this;
    const flags = entry.flags | (frame.form === "handleAsync" ? ASYNC : 0);
    const demand = changed(entry, { ...changes, flags });
    const link = frame.once(frame.site, `pass ${entry.id} ${keyOf(demand)}`, () =>
      addEntry(a, frame, demand, frame.site, entry, frame.passage),
    );
    // We may have let it pass in another way before we knew the effect.
    if (frame.passed.get(entry) !== link) this.doubt(entry, "handled");
    frame.passed.set(entry, link);
    link.doubt = undefined;
  }

  doubt(entry: Entry, doubt: "handled" | "sometimes handled"): void {
    const link = this.frame.passed.get(entry);
    if (link) link.doubt = doubt;
  }

  runClause(entry: Entry, object: Value, clause: Value): void {
    const { a, frame, at } = this;
    const payload = payloadOf(a, entry);
    const run = (kind: ClauseKind, callees: Values, self: Value, args: Arguments, flags: number): Values => {
      if (callees.length === 0) return NONE;
      if (!callees.every(isOpaque)) frame.handled.get(entry)!.add(kind);
      const variant = `${entry.id} ${self.id} ${kind}`;
      return invoke(a, callees, { ...at, self: [self], args, flags, variant, cause: entry, callback: true });
    };
    // A plain clause runs in the performer's place, so what it performs has the same things in its way.
    if (isFunction(clause) || isOpaque(clause) || clause instanceof Operation) {
      return answer(a, entry, run("plain", [clause], object, payload, entry.flags));
    }
    this.finish(run("abort", get(a, at, [clause], "abort"), clause, payload, this.lateness));
    const controls = get(a, at, [clause], "control");
    if (controls.length === 0) return;
    entry.operation.suspends = true;
    if (!frame.continuations.has(entry)) frame.continuations.set(entry, new Continuation(frame, entry));
    const resume = frame.continuations.get(entry)!;
    this.finish(run("control", controls, clause, payload.after([resume]), entry.flags & this.lateness));
  }
}
