// Generator twins follow the same protocol as CPS twins: a suspended generator is one frame, entered once.
import { promised } from "../async/links";
import { type Fn, PROMISED } from "../model";
import { apply, PENDING, R } from "../state";
import { save, withCells } from "./frames";

type Running = Generator<unknown, unknown, unknown>;

const NO_CELLS: [] = [];

/** An exception goes in as an answer too: the `got` around the `yield` throws it. */
function step(generator: Running, answer: unknown): unknown {
  R.at = 0;
  let { done, value } = generator.next(answer);
  // A call that has only given a promise yields too, since the generator does not ask why. In tail position it yields
  // what `stops` said, and the news is still there.
  while (!done && (R.paused === undefined || R.paused.why === PROMISED)) {
    const task = R.promised!;
    const isReturned = value === false && R.paused !== undefined;
    R.paused = undefined;
    ({ done, value } = generator.next(task.promise));
    if (done && isReturned && value === task.promise) return promised(task);
  }
  if (done) return value;
  R.paused!.at ||= 2;
  return withCells(save(step, undefined, generator, PENDING), NO_CELLS, true);
}

/** Makes a twin of a generator function. */
export const stepped = (body: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    return step(apply(body, this, args) as Running, undefined);
  };
