// The twins of `perform`, `handle`, `mask` and `bindHandlers`.
import { abortTo } from "../abort";
import { checkRequest, infoOf, routeOf } from "../effect";
import { ABORT, BOUND, CONTROL, OWN, PLAIN } from "../model";
import type { Action, Evidence, Fn, Layer, Machine, Scope } from "../model";
import { capabilitiesOf, checkBody, handlerScope, newScope, resolve, uncapturable } from "../scope";
import { apply, type Maker, R, twinOf } from "../state";
import { capture, resumeFor } from "./continuation";
import { andThen, applyTwin, suspend } from "./frames";
import { pushLayer, raise } from "./run";

function layerOf(machine: Machine, scope: Scope): Layer | undefined {
  for (let layer = machine.layers; layer !== undefined; layer = layer.below) {
    if (layer.scope === scope && layer.lift === OWN) return layer;
  }
  // A bound callback may hold the scope that its handler had before a resumption moved it.
  for (let layer = machine.layers; layer; layer = layer.below) {
    if (layer.scope.handler === scope.handler && layer.lift === OWN) return layer;
  }
  return undefined;
}

/** The usual request, which needs no list of arguments and no search: one argument, for the innermost delimiter. */
const runNearest: Action<Evidence, unknown, Layer> = (machine, evidence, argument, target) => {
  if (machine.layers !== target) return runControl(machine, evidence, [argument], undefined);
  return clauseOf(evidence).call(evidence.self, resumeFor(capture(machine, target, evidence.operation)), argument);
};

const clauseOf = (evidence: Evidence): Fn => (evidence.twin ??= twinOf(evidence.clause) ?? evidence.clause);

/** Runs a control clause, outside its handler, on the continuation up to that. */
const runControl: Action<Evidence, unknown[], undefined> = (machine, evidence, args) => {
  const target = layerOf(machine, evidence.scope);
  if (target !== undefined)
    return clauseOf(evidence).call(evidence.self, resumeFor(capture(machine, target, evidence.operation)), ...args);
  const { park, active } = evidence.scope.handler!;
  if (!park || !active || !machine.finish) throw uncapturable(evidence);
  return park(machine, evidence, args);
};

/** A plain clause that may itself be captured runs on the performer's frames, but outside its handler. */
const runPlain: Action<Evidence, unknown[], Fn> = (machine, { scope, self }, args, clause) => {
  let lift = 1;
  let layer = machine.layers;
  for (; layer && (layer.scope !== scope || layer.lift !== OWN); layer = layer.below) lift++;
  pushLayer(machine, scope.parent!, layer ? lift : BOUND);
  return apply(clause, self, args);
};

/** What a control clause throws goes past the body, whose continuation is dropped. */
const throwOutside: Action<Evidence, unknown, undefined> = (machine, evidence, error) => {
  const target = layerOf(machine, evidence.scope);
  if (target) capture(machine, target, evidence.operation);
  return raise(machine, error);
};

function runInPlace(evidence: Evidence, args: unknown[]): unknown {
  const inside = R.scope;
  R.scope = evidence.scope.parent!;
  try {
    return apply(evidence.inPlace!, undefined, args);
  } catch (error) {
    return suspend(throwOutside, evidence, error, undefined);
  } finally {
    R.scope = inside;
  }
}

/** Performs an operation that has been looked up, from a twin. */
function deliver(evidence: Evidence, args: unknown[]): unknown {
  const { kind, clause, scope } = evidence;
  if (kind === CONTROL) {
    // Checked before the twins return, so that the error has the performer's own stack.
    const { machine } = R;
    if (machine !== undefined && layerOf(machine, scope) !== undefined) {
      if (evidence.inPlace !== undefined) return runInPlace(evidence, args);
    } else {
      const { active, park, layerless } = scope.handler!;
      if (!active || !(park || layerless)) throw uncapturable(evidence);
    }
    return suspend(runControl, evidence, args, undefined);
  }
  if (kind === PLAIN) {
    const twin = clauseOf(evidence);
    return twin === clause ? apply(evidence.run, evidence, args) : suspend(runPlain, evidence, args, twin);
  }
  if (kind === ABORT) return suspend(raise, abortTo(evidence, args), undefined, undefined);
  return applyTwin(clause, evidence.self, args);
}

export function performTwin(request: unknown): unknown {
  const { route, args } = checkRequest(request);
  return deliver(resolve(route), args);
}

/** `perform(target.op(...args))`, where `maker` is `target.op`. No request is made. */
export function send(maker: Maker, target: unknown, ...args: unknown[]): unknown {
  const route = routeOf(maker);
  if (route === undefined) return andThen(applyTwin(maker, target, args), performTwin);
  const evidence = resolve(route);
  if (evidence.kind === CONTROL && args.length === 1 && evidence.inPlace === undefined && R.machine !== undefined) {
    const { layers } = R.machine;
    if (layers !== undefined && layers.scope === evidence.scope && layers.lift === OWN)
      return suspend(runNearest, evidence, args[0], layers);
  }
  return deliver(evidence, args);
}

export const runHandled: Action<Scope, Fn, undefined> = (machine, scope, body) => {
  pushLayer(machine, scope, OWN);
  return applyTwin(body, undefined, scope.handler ? capabilitiesOf(scope.handler) : []);
};

export const handleTwin = (effects: unknown, body: Fn, clauses: unknown): unknown =>
  suspend(runHandled, handlerScope(effects, body, clauses, false), body, undefined);

export const handleShallowTwin = (effects: unknown, body: Fn, clauses: unknown): unknown =>
  suspend(runHandled, handlerScope(effects, body, clauses, true), body, undefined);

export const maskTwin = (effect: unknown, body: unknown): unknown =>
  suspend(runHandled, newScope(R.scope, undefined, infoOf(effect)), checkBody(body), undefined);

export const runBound: Action<Scope, () => unknown, undefined> = (machine, scope, run) => {
  pushLayer(machine, scope, BOUND);
  return run();
};
