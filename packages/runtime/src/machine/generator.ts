// Generator twins follow the same protocol as CPS twins: a suspended generator is one frame, entered once.
import type { Fn } from "../model";
import { apply, PENDING, R } from "../state";
import { save, withCells } from "./frames";

type Running = Generator<unknown, unknown, unknown>;

const NO_CELLS: [] = [];

/** An exception goes in as an answer too: the `got` around the `yield` throws it. */
function step(generator: Running, answer: unknown): unknown {
  R.at = 0;
  const { done, value } = generator.next(answer);
  if (done) return value;
  R.paused!.at ||= 2;
  return withCells(save(step, undefined, generator, PENDING), NO_CELLS, true);
}

/** Makes a twin of a generator function. */
export const stepped = (body: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    return step(apply(body, this, args) as Running, undefined);
  };
