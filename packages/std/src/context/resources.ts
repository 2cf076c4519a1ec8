import { effect, handle, type Op, perform } from "effc";
import { checkFunction, StdError } from "../errors";
import { shield } from "../fibers/effect";
import { type Cleanup, notAsync, thenCleanUp } from "./cleanup";

interface Resources {
  cleanups(): Op<Cleanup[]>;
}
const Resources = /* @__PURE__ */ effect<Resources>("Resources", { cleanups: "once" });

const ended = (): StdError =>
  new StdError("EFFC_CLOSED", "This withResources has ended. Give a task that outlives it a withResources of its own.");

/** Runs `body`, and then releases what it acquired, last first, however it ends. */
export const withResources = <A>(body: () => A): A => {
  const region = { cleanups: [] as Cleanup[], open: true };
  const cleanups = (): Cleanup[] => {
    if (!region.open) throw ended();
    return region.cleanups;
  };
  try {
    return thenCleanUp(() => handle(Resources, () => notAsync("withResources", body()), { cleanups }), region.cleanups);
  } finally {
    region.open = false;
  }
};

/** Runs `cleanup` when the nearest `withResources` ends. */
export const defer = (cleanup: () => unknown): void => {
  checkFunction("defer", cleanup);
  perform(Resources.cleanups()).push(cleanup);
};

/** Opens a resource that the nearest `withResources` closes. A cancellation interrupts neither step. */
export const acquire = <T>(open: () => T, close: (resource: T) => unknown): T => {
  checkFunction("acquire", close);
  // Asked first, so that nothing is opened where nobody would close it.
  perform(Resources.cleanups());
  return shield(() => {
    const resource = open();
    try {
      defer(() => close(resource));
    } catch (error) {
      // The region ended while `open` was waiting.
      close(resource);
      throw error;
    }
    return resource;
  });
};
