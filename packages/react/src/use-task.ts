import { withoutHandlers } from "effc";
import { runAsync, scope } from "effc/std";
import { type DependencyList, useContext, useEffect, useMemo, useRef, useState } from "react";
import { suppressedBy } from "../../std/src/errors";
import { expected, report } from "./errors";
import { type Provider, Providers, under } from "./providers";

/** How far a task has come. It is `"aborted"` when a provider has ended it early. */
export type Task<T> =
  | { readonly status: "running" | "aborted"; readonly value?: undefined }
  | { readonly status: "done"; readonly value: T };

const RUNNING: Task<never> = { status: "running" };
const ABORTED: Task<never> = { status: "aborted" };

/** `scope` keeps the providers' handlers in force until the task's promise has settled and its fibers have ended. */
const run = <T>(providers: readonly Provider[], task: () => T, show: (state: Task<Awaited<T>>) => void): void => {
  const progress = { isDone: false };
  const body = (): void => {
    const value = scope(task);
    progress.isDone = true;
    show({ status: "done", value });
  };
  scope(() => under(providers, body));
  if (!progress.isDone) show(ABORTED);
};

/** What a run that was cancelled with `reason` has thrown besides that. */
const failuresIn = (error: unknown, reason: unknown): unknown[] => {
  if (error === reason) return suppressedBy(error);
  const isCombined = error instanceof AggregateError && error.errors.includes(reason);
  return isCombined ? error.errors.flatMap((each) => failuresIn(each, reason)) : [error];
};

/**
 * Runs `task`, which may wait or be async, under the handlers of the providers above. It is cancelled when the
 * component unmounts, and cancelled and run again when `deps` change. What it throws goes to the error boundary.
 */
export const useTask = <T>(task: () => T, deps: DependencyList): Task<Awaited<T>> => {
  if (typeof task !== "function") throw expected("useTask", "a function", task);
  if (!Array.isArray(deps)) throw expected("useTask", "an array of dependencies, as in useTask(load, [id])", deps);
  const providers = useContext(Providers);
  const key = useMemo(() => ({}), [providers.at(-1)?.lifetime, ...deps]);
  const [latest, setLatest] = useState<{ key: object; state: Task<Awaited<T>> }>();
  const [failure, setFailure] = useState<{ error: unknown; isThrown: boolean }>();
  const previous = useRef<Promise<unknown>>(undefined);

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let failed: typeof failure;
    const show = (state: Task<Awaited<T>>): void => void (signal.aborted || setLatest({ key, state }));
    const start = (): unknown => withoutHandlers(() => runAsync(() => run(providers, task, show), { signal }));
    const fail = (error: unknown): void => {
      if (signal.aborted) failuresIn(error, signal.reason).forEach(report);
      else setFailure((failed = { error, isThrown: false }));
    };
    // A run starts once the one before it has cleaned up. StrictMode's trial run is cancelled before it starts.
    previous.current = Promise.resolve(previous.current)
      .then(() => signal.aborted || start())
      .catch(fail);
    return () => {
      controller.abort();
      if (failed && !failed.isThrown) report(failed.error);
    };
  }, [key]);

  if (failure) {
    failure.isThrown = true;
    throw failure.error;
  }
  return latest?.key === key ? latest.state : RUNNING;
};
