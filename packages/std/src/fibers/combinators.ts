import type { Result } from "../context/failure";
import { checkCount, checkDuration, checkFunction, checkIterable, expected, StdError } from "../errors";
import { pause } from "./fork";
import type { FiberRecord, Scope } from "./model";
import { complete } from "./promises";
import { running } from "./running";
import { close, isLeaving, setDaemon, spawn, watch } from "./scheduler";
import { isDone, nested } from "./scope";
import { sleep } from "./time";

type Task = () => unknown;
type Tasks = readonly [] | Iterable<Task>;
type ResultOf<F> = F extends () => infer A ? Awaited<A> : never;
type AnyResult<L> = L extends Iterable<infer F> ? ResultOf<F> : never;
type Results<L> = L extends readonly unknown[] ? { -readonly [I in keyof L]: ResultOf<L[I]> } : AnyResult<L>[];

const listOf = (who: string, tasks: Iterable<Task>): Task[] => {
  checkIterable(who, tasks);
  const list = [...tasks];
  for (const task of list) if (typeof task !== "function") throw expected(who, "functions, as in () => promise", task);
  return list;
};

/** Runs the tasks side by side, at most `concurrency` at a time, and gives their results in order. */
export const all = <L extends Tasks>(
  tasks: L,
  { concurrency = Infinity }: { concurrency?: number } = {},
): Results<L> => {
  checkCount("concurrency", concurrency, 1);
  const list = listOf("all", tasks);
  const results: unknown[] = [];
  const startNext = (inner: Scope): void => {
    if (results.length === list.length || inner.closing) return;
    const index = results.push(undefined) - 1;
    const fiber = spawn(inner, list[index], `all[${index}]`);
    watch(fiber, () => {
      results[index] = fiber.value;
      startNext(inner);
    });
  };
  nested("all", (inner) => {
    for (let started = 0; started < Math.min(concurrency, list.length); started++) startNext(inner);
    return () => results.length === list.length && !inner.isCutShort;
  });
  return results as Results<L>;
};

/** Runs the tasks side by side, and ends as the first of them does, once the others have cleaned up. */
export const race = <L extends Tasks>(tasks: L): AnyResult<L> => {
  const list = listOf("race", tasks);
  if (list.length === 0) throw new RangeError("race needs at least one task, or it would never end");
  const winner: { fiber?: FiberRecord } = {};
  nested("race", (inner) => {
    list.forEach((task, index) => {
      const fiber = spawn(inner, task, `race[${index}]`);
      watch(fiber, () => {
        if (fiber.status === "done") winner.fiber ??= fiber;
        close(inner);
      });
    });
    return () => winner.fiber !== undefined;
  });
  return winner.fiber?.value as AnyResult<L>;
};

/** A `scope` that is cancelled after `ms`, and then throws `EFFC_TIMEOUT`. */
export const timeout = <A>(ms: number, body: () => A): Awaited<A> => {
  checkDuration("timeout", ms);
  checkFunction("timeout", body);
  const made: { main?: FiberRecord; error?: StdError } = {};
  const expire = (): never => {
    sleep(ms);
    throw (made.error = new StdError("EFFC_TIMEOUT", `Timed out after ${ms} ms`));
  };
  nested("timeout", (inner) => {
    const timer = spawn(inner, expire, "timer");
    const main = (made.main = spawn(inner, body, "timeout"));
    setDaemon(timer, true);
    return () => {
      // The body has produced a value all the same, which may be all that is left of a message.
      const hasValue = isDone(main) && main.value !== undefined;
      if (hasValue && inner.errors.length === 1 && inner.errors[0] === made.error) inner.errors.pop();
      return isDone(main);
    };
  });
  return made.main!.value as Awaited<A>;
};

export interface RetryOptions {
  /** How many times in all. The default is 3. */
  attempts?: number;
  /** Milliseconds between attempts, or a function of the number of the attempt that failed. The default is 0. */
  delay?: number | ((attempt: number, error: unknown) => number);
  /** Whether this error is worth another attempt. By default every one is. */
  when?: (error: unknown) => boolean;
  /** A kind of failure that is retried too. `when` and `delay` are given what it carries. */
  on?: { attempt<A>(body: () => A): Result<A, unknown>; raise(error: never): never };
}

/** Calls `body(1)`, `body(2)`... until one does not throw. The last error is thrown if none is left. */
export const retry = <A>(
  body: (attempt: number) => A,
  { attempts = 3, delay = 0, when, on }: RetryOptions = {},
): Awaited<A> => {
  checkFunction("retry", body);
  checkCount("attempts", attempts, 1);
  if (typeof delay !== "function") checkDuration("delay", delay);
  if (on !== undefined && typeof on?.attempt !== "function") throw expected("retry's on", "a failure", on);
  const fiber = running("retry");
  const wasLeaving = isLeaving(fiber);
  for (let attempt = 1; ; attempt++) {
    const once = (): Awaited<A> => complete(fiber, body, attempt) as Awaited<A>;
    // The last failure is not caught, so it keeps its restarts.
    if (attempt >= attempts) return once();
    let error: unknown;
    let isRaised = false;
    try {
      if (on === undefined) return once();
      const result = on.attempt(once);
      if (result.ok) return result.value;
      error = result.error;
      isRaised = true;
    } catch (thrown) {
      error = thrown;
    }
    // A `finally` that throws has taken the place of a cancellation, which must not start the work again.
    const cancelled = !wasLeaving && isLeaving(fiber);
    if (cancelled || (when && !when(error))) {
      if (isRaised) on!.raise(error as never);
      throw error;
    }
    const ms = typeof delay === "function" ? delay(attempt, error) : delay;
    if (ms === 0) pause();
    else sleep(ms);
  }
};
