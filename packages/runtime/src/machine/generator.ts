// Generator twins follow the same protocol as CPS twins: a suspended generator is one frame, entered once.
import type { Fn, Frame, Suspension } from "../model";
import { apply, R } from "../state";
import { save } from "./frames";

type Running = Generator<Suspension, unknown, unknown>;

function step(generator: Running, answer: unknown): unknown {
  const { done, value } = generator.next(answer);
  if (done) return value;
  save(value, reenter, value.at || 2, generator).frames!.shared = { cells: NO_CELLS, single: true, next: undefined };
  value.at = 0;
  return value;
}

const NO_CELLS: [] = [];

/** An exception goes in as an answer too: the `got` around the `yield` throws it. */
function reenter(this: Frame): unknown {
  R.reentering = 0;
  return step(this.a as Running, this.v);
}

/** Makes a twin of a generator function. */
export const stepped = (body: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    return step(apply(body, this, args) as Running, undefined);
  };

/** Tells the kind of place that a generator yields from, as a frame's `at` does. */
export function from(at: number, suspension: Suspension): Suspension {
  suspension.at = at;
  return suspension;
}
