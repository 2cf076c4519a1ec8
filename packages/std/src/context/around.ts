import { linked, rejoin } from "@effc/internal";
import { newRegion, thenCleanUp } from "./cleanup";
import { type Exit, exitOf } from "./exit";

/** Query builders are thenables that start when they are awaited, which must be before the clean-up. */
const started = (body: () => unknown): unknown => {
  const result = linked(body);
  if (result instanceof Promise) return rejoin(result);
  return typeof (result as PromiseLike<unknown> | undefined)?.then === "function" ? Promise.resolve(result) : result;
};

/** Runs `body`, and then `after`, however it ends. An async body ends with its promise. */
export const followedBy = <A>(body: () => A, after: (exit: Exit) => unknown): A => {
  const region = newRegion();
  region.cleanups.push(() => after(exitOf(region.thrown)));
  return thenCleanUp(() => started(body) as A, region);
};
