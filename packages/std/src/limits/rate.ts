import { checkCount, checkFunction, expected } from "../errors";
import { now, sleep } from "../fibers/time";
import { anywhere, newPermits, release, take } from "./permits";
import type { Limiter } from "./semaphore";

/** Lets at most `count` bodies start in any `per` milliseconds, in the order in which they came. */
export const rateLimiter = ({ count, per }: { count: number; per: number }): Limiter => {
  checkCount("rateLimiter's count", count, 1);
  if (!Number.isFinite(per) || per < 0) throw expected("rateLimiter's per", "a number of milliseconds, 0 or more", per);
  // Only the first in line sleeps, so one that is cancelled leaves neither a timer nor a gap.
  const front = newPermits(1);
  const latest = { starts: [] as number[], oldest: 0 };

  const timeLeft = (): number => {
    const { starts, oldest } = latest;
    if (oldest === starts.length) return 0;
    const time = now();
    // The clock may have been set back, or be that of another run.
    starts[oldest] = Math.min(starts[oldest], time);
    return starts[oldest] + per - time;
  };

  const pass = (): void => {
    take(front, "rate limiter");
    try {
      for (let left = timeLeft(); left > 0; left = timeLeft()) sleep(left);
      if (count === Infinity) return;
      latest.starts[latest.oldest] = now();
      latest.oldest = (latest.oldest + 1) % count;
    } finally {
      release(front);
    }
  };

  return {
    run: (body) => {
      checkFunction("A rate limiter's run", body);
      return anywhere(() => {
        pass();
        return body();
      }, body);
    },
  };
};
