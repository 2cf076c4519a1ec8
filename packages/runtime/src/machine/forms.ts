// The twins of `perform`, `handle`, `mask` and `bindHandlers`.
import { abortTo } from "../abort";
import { checkRequest, infoOf } from "../effect";
import { escaped } from "../errors";
import { ABORT, BOUND, CONTROL, OTHER, OWN, PLAIN } from "../model";
import type { Action, Evidence, Fn, Layer, Machine, Scope } from "../model";
import { capabilitiesOf, checkBody, handlerScope, newScope, resolve, uncapturable } from "../scope";
import { apply, R, twinOf } from "../state";
import { control } from "./continuation";
import { applyTwin, suspend } from "./frames";
import { pushLayer, raise } from "./run";

function layerOf(machine: Machine, scope: Scope): Layer | undefined {
  for (let layer = machine.layers; layer; layer = layer.below) {
    if (layer.scope === scope && layer.lift === OWN) return layer;
  }
  // A bound callback may hold the scope that its handler had before a resumption moved it.
  for (let layer = machine.layers; layer; layer = layer.below) {
    if (layer.scope.handler === scope.handler && layer.lift === OWN) return layer;
  }
  return undefined;
}

const runControl: Action<Evidence, unknown[], undefined> = (machine, evidence, args) => {
  const target = layerOf(machine, evidence.scope);
  if (target) return control(machine, target, evidence, args);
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

const runAbort: Action<Evidence, unknown[], undefined> = (machine, evidence, args) =>
  raise(machine, abortTo(evidence, args));

function sendAll(evidence: Evidence, args: unknown[]): unknown {
  const { kind, clause } = evidence;
  if (kind === OTHER) return applyTwin(clause, evidence.self, args);
  if (kind === PLAIN) {
    const twin = twinOf(clause);
    return twin ? suspend(runPlain, evidence, args, twin) : apply(evidence.run, evidence, args);
  }
  if (!evidence.scope.handler!.active) throw escaped(evidence.operation);
  return suspend(kind === ABORT ? runAbort : runControl, evidence, args, undefined);
}

/** Performs an operation that has been looked up, from a twin. */
export const send = (evidence: Evidence, ...args: unknown[]): unknown =>
  evidence.kind === CONTROL ? suspend(runControl, evidence, args, undefined) : sendAll(evidence, args);

export function performTwin(request: unknown): unknown {
  const { route, args } = checkRequest(request);
  return sendAll(resolve(route), args);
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
