import { followedBy } from "../context/around";
import { checkCount, checkFunction } from "../errors";
import { anywhere, newPermits, release, take } from "./permits";

export interface Limiter {
  /** Runs `body` when its turn comes. Outside a fiber the result is always a promise. */
  run<A>(body: () => A): A;
}

/** Lets at most `count` bodies run at a time, in the order in which they came. */
export const semaphore = (count: number): Limiter => {
  checkCount("semaphore", count, 1);
  const permits = newPermits(count);
  const giveBack = (): void => release(permits);
  return {
    run: (body) => {
      checkFunction("A semaphore's run", body);
      return anywhere(() => {
        take(permits, "semaphore");
        return followedBy(body, giveBack);
      }, body);
    },
  };
};
