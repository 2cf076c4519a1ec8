import { effect, handle, type Op, perform } from "effc";
import { checkFunction, StdError } from "../errors";
import { shield } from "../fibers/running";
import { common } from "../shared";
import { newRegion, type Region, thenCleanUp } from "./cleanup";
import { type Exit, exitOf } from "./exit";

interface Resources {
  region(): Op<Region & { exit?: Exit }>;
}
const Resources = /* @__PURE__ */ common("Resources", () => effect<Resources>("Resources", { region: "once" }));

const ended = (): StdError =>
  new StdError("EFFC_CLOSED", "This withResources has ended. Give a task that outlives it a withResources of its own.");

/** Runs `body`, with what it defers going to `own`. An `exit` there overrides how the body itself has ended. */
export const gathering = <A>(own: Region & { exit?: Exit }, body: () => A): A => {
  const region = (): Region => {
    if (!own.isOpen) throw ended();
    return own;
  };
  return handle(Resources, () => body(), { region });
};

/** Runs `body`, and then releases what it acquired, last first, however it ends. An async body ends with its promise. */
export const withResources = <A>(body: () => A): A => {
  const own = newRegion();
  return thenCleanUp(() => gathering(own, body), own);
};

/** Runs `cleanup` when the nearest `withResources` ends. */
export const defer = (cleanup: () => unknown): void => {
  checkFunction("defer", cleanup);
  perform(Resources.region()).cleanups.push(cleanup);
};

/** As `defer`, but `cleanup` is told how the body of that `withResources` has ended. */
export const onExit = (cleanup: (exit: Exit) => unknown): void => {
  checkFunction("onExit", cleanup);
  const region = perform(Resources.region());
  region.cleanups.push(() => cleanup(region.exit ?? exitOf(region.thrown)));
};

const closeOnceOpen = async (opening: Promise<unknown>, close: (resource: never) => unknown): Promise<unknown> => {
  // Whoever awaited it has been told of a failure to open.
  const [opened] = await Promise.allSettled([opening]);
  return opened.status === "fulfilled" ? close(opened.value as never) : undefined;
};

interface Acquire {
  /** In an async body, `close` gets the value of the promise. */
  <T>(open: () => Promise<T>, close: (resource: T) => unknown): Promise<T>;
  <T>(open: () => T, close: (resource: T) => unknown): T;
}

/** Opens a resource that the nearest `withResources` closes. A cancellation interrupts neither step. */
export const acquire = (<T>(open: () => T, close: (resource: T) => unknown): T => {
  checkFunction("acquire", close);
  // Asked first, so that nothing is opened where nobody would close it.
  const region = perform(Resources.region());
  return shield(() => {
    const resource = open();
    try {
      defer(() =>
        region.isAsync && resource instanceof Promise ? closeOnceOpen(resource, close) : close(resource as never),
      );
    } catch (error) {
      // The region ended while `open` was waiting.
      close(resource as never);
      throw error;
    }
    return resource;
  });
}) as Acquire;
