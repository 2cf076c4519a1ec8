// The trampoline. It holds the iterated continuation: the frames inside the innermost delimiter, and a layer for
// each delimiter with the frames outside it.
//
// The ways that every capture takes compare with `undefined` and `true`: V8 takes a dozen steps to find an object truthy.
import { leave } from "../abort";
import {
  type Abort,
  type Action,
  type Fn,
  type Handler,
  type Machine,
  OWN,
  type Scope,
  type Suspension,
} from "../model";
import { PENDING, R } from "../state";
import { leaveMachine, wantsCaller } from "../trace";
import { applyTwin, link, runTwin, suspend } from "./frames";

export function pushLayer(machine: Machine, scope: Scope, lift: number): void {
  machine.layers = { frames: machine.frames, scope, lift, below: machine.layers };
  machine.frames = undefined;
  R.scope = scope;
  if (lift === OWN && scope.handler !== undefined) scope.handler.active++;
}

/** Makes `error` the machine's value, with no native `throw`. */
export function raise(machine: Machine, error: unknown): unknown {
  machine.threw = true;
  return error;
}

/** The innermost delimiter's body has ended with `value`. */
function popLayer(machine: Machine, value: unknown): unknown {
  const { frames, scope, lift, below } = machine.layers!;
  machine.frames = frames;
  machine.layers = below;
  R.scope = below ? below.scope : machine.base;
  const handler = lift === OWN && scope.handler;
  if (!handler) return value;
  const abort = leave(handler, value, machine.threw);
  if (machine.threw && !abort) return value;
  machine.threw = false;
  return endHandler(handler, abort, value);
}

/** Runs the clause that a `handle` ends with: that of `abort`, or else the `return` clause. */
export function endHandler({ clauses }: Handler, abort: Abort | undefined, value: unknown): unknown {
  if (abort) return abort.clause && applyTwin(abort.clause, abort.self, abort.args);
  return clauses.return ? applyTwin(clauses.return as Fn, clauses, [value]) : value;
}

/** Gives `value` to the innermost frame. */
function popFrame(machine: Machine, value: unknown): unknown {
  const frame = machine.frames!;
  const { twin, at, a, b, c, d } = frame;
  machine.frames = frame.next;
  if (machine.threw === true) {
    // A native throw is slow, so a frame that cannot catch is entered only to add its line to the trace.
    if (twin ? !(at > 0 && at & 1) && !wantsCaller(value) : !b) return value;
    machine.threw = false;
    if (!twin) return (b as Fn)(value, c);
    suspend(undefined, value, undefined, undefined);
  } else if (at < 0) return at & 1 ? undefined : value;
  else if (twin === undefined) return (a as Fn)(value, c);
  R.at = at;
  return twin!.call(
    frame.self,
    a === PENDING ? value : a,
    b === PENDING ? value : b,
    c === PENDING ? value : c,
    d === PENDING ? value : d,
  );
}

export const newMachine = (finish: Machine["finish"]): Machine => ({
  frames: undefined,
  layers: undefined,
  base: R.scope,
  finish,
  parked: false,
  threw: false,
});

/** Runs `action`, and then until nothing is left or the machine parks. `machine.threw` says how it ended. */
export function runMachine<X, Y, Z>(machine: Machine, action: Action<X, Y, Z>, x: X, y: Y, z: Z): unknown {
  const { scope, depth, machine: outer } = R;
  R.machine = machine;
  let value: unknown;
  for (let started = false; ;) {
    try {
      if (!started) {
        started = true;
        R.depth = 0;
        value = action(machine, x, y, z);
      }
      for (;;) {
        R.depth = 0;
        const next: Suspension | undefined = R.paused;
        if (next !== undefined) {
          R.paused = undefined;
          link(machine, next);
          value = next.action!(machine, next.x, next.y, next.z);
        } else if (machine.parked === true) break;
        else if (machine.frames !== undefined) value = popFrame(machine, value);
        else if (machine.layers !== undefined) value = popLayer(machine, value);
        else break;
      }
      break;
    } catch (error) {
      R.paused = undefined;
      R.at = 0;
      machine.threw = true;
      value = error;
    }
  }
  if (R.scope !== scope) R.scope = scope;
  R.machine = outer;
  R.depth = depth;
  return value;
}

/** Runs `action` for direct code, in a machine of its own. */
export function drive<X, Y, Z>(action: Action<X, Y, Z>, x: X, y: Y, z: Z): unknown {
  const machine = newMachine(undefined);
  const value = runMachine(machine, action, x, y, z);
  if (machine.threw === false) return value;
  leaveMachine(value);
  throw value;
}

/** Carries on with the suspension of a twin that has just returned to direct code. */
export const takeOver: Action<unknown, unknown, unknown> = () => {};

/** Runs a twin for direct code. */
export const enter = (twin: Fn, self: unknown, args: ArrayLike<unknown>): unknown => drive(runTwin, twin, self, args);
