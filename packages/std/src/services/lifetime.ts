// A service lives in a run of its own, so no request's cancellation reaches it. The run builds it, stands still while
// it is in use, and then cancels the fibers that the build forked and releases what it acquired.
import { thrownUnder, withStores } from "@effc/internal";
import { newRegion, type Region, thenCleanUp } from "../context/cleanup";
import { CANCELLED, type Exit } from "../context/exit";
import { gathering } from "../context/resources";
import { combine } from "../errors";
import { admitAll } from "../fibers/line";
import type { Blocker } from "../fibers/model";
import { complete } from "../fibers/promises";
import { runAsync } from "../fibers/run";
import { running, suspend } from "../fibers/running";
import { close, wake } from "../fibers/scheduler";
import { scope } from "../fibers/scope";
import { type Container, Here, type Instance } from "./model";

const nothing = (): void => {};

const serve = (container: Container, instance: Instance): void => {
  const fiber = running("service");
  instance.stop = () => close(fiber.scope);
  instance.value = complete(fiber, () => instance.recipe.build(), undefined);
  if (fiber.scope.closing) return;
  instance.status = "ready";
  container.built.push(instance);
  admitAll(instance.waiters);
  const inUse: Blocker = {
    outside: true,
    // It is woken directly, so that a shutdown which does not wait is over when `stop` returns.
    arm: () => void (instance.stop = () => wake(fiber, undefined, false, true)),
    withdraw: () => void (instance.stop = nothing),
    describe: () => "waits for the end of withServices",
  };
  suspend(fiber, inUse);
  close(fiber.scope);
};

/** As `withResources` around `serve`, but the cleanups are waited for, whether or not the build was async. */
const live = (container: Container, instance: Instance): void => {
  const fiber = running("service");
  const gathered: Region & { exit?: Exit } = { ...newRegion(), isAsync: true };
  const region = newRegion();
  const body = (): void => {
    try {
      gathering(gathered, () => scope(() => serve(container, instance)));
      gathered.exit = instance.status === "ready" ? container.exit : CANCELLED;
    } catch (error) {
      gathered.thrown = [error];
      throw error;
    } finally {
      gathered.isOpen = false;
      region.cleanups = gathered.cleanups.map((cleanup) => () => complete(fiber, () => cleanup(), undefined));
    }
  };
  thenCleanUp(body, region);
};

const end = (container: Container, instance: Instance, thrown?: [unknown]): void => {
  if (instance.status === "ended") return;
  // A build that fails is reported to those who wait for it, and is tried again by the next to ask.
  if (instance.status === "building") container.instances.delete(instance.recipe);
  if (thrown && (instance.status === "ready" || container.exit)) container.errors.push(thrown[0]);
  instance.status = "ended";
  instance.value = undefined;
  instance.thrown = thrown;
  admitAll(instance.waiters);
};

/** Starts the build. One that does not wait is over when this returns. */
export const start = (container: Container, instance: Instance): void => {
  const main = (): void => {
    try {
      Here.provide({ container, asker: instance }, () => live(container, instance));
      end(container, instance);
    } catch (error) {
      end(container, instance, [error]);
      throw error;
    }
  };
  const run = (): void => {
    // Only from an async function does a `raise` reach a handler around `withServices` while that is suspended.
    const life = runAsync(async () => main(), { clock: container.clock });
    instance.ended = life.catch((error) => end(container, instance, [error]));
  };
  const { handlers, stores } = container;
  container.instances.set(instance.recipe, instance);
  const thrown = thrownUnder(handlers, () => (stores ? withStores(stores, run, undefined) : run()), undefined);
  if (thrown) end(container, instance, thrown);
};

const unfinished = ({ instances }: Container): Instance | undefined =>
  [...instances.values()].find(({ status }) => status === "building");

/** Cancels the builds that are under way, then stops the services, last first. Gives a promise if it must wait. */
export const shutDown = (container: Container): Promise<void> | undefined => {
  for (let instance; (instance = unfinished(container) ?? container.built.pop()); ) {
    if (instance.status !== "ended") instance.stop();
    if (instance.status !== "ended") return instance.ended!.then(() => shutDown(container));
  }
  if (container.errors.length > 0) throw combine(container.errors);
  return undefined;
};
