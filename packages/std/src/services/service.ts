import { handlers, stores } from "@effc/internal";
import { EffectError } from "effc";
import { newRegion, thenCleanUp } from "../context/cleanup";
import { exitOf } from "../context/exit";
import type { Wrapper } from "../control/chain";
import { checkFunction, expected, StdError } from "../errors";
import { fibers } from "../fibers/effect";
import { standIn } from "../fibers/line";
import { wait } from "../fibers/promises";
import { current } from "../fibers/running";
import { shutDown, start } from "./lifetime";
import { type Container, Here, type Instance, newInstance, type Recipe } from "./model";

export interface Service<T> {
  readonly name: string;
  /** Gives the service, which is built on first use. */
  get(): T;
  /** Runs `body` with `fake` in its place, also for the services that are built from it. */
  provide<A>(fake: T, body: () => A): A;
  /** `provide` with its body still to come, for `chain`. */
  as(fake: T): Wrapper;
}

const open = <A>(fake: Instance | undefined, body: () => A): A => {
  const around = Here.get();
  const container: Container = {
    parent: around?.container,
    fake,
    instances: new Map(),
    built: [],
    handlers: handlers.now,
    stores: stores.now,
    clock: fibers.owner?.run.clock,
    exit: undefined,
    errors: [],
  };
  const region = newRegion();
  region.cleanups.push(() => {
    container.exit = exitOf(region.thrown);
    const rest = shutDown(container);
    return rest && !region.isAsync && current() ? wait(rest) : rest;
  });
  return thenCleanUp(() => Here.provide({ container, asker: around?.asker }, body), region);
};

/** Runs `body`, and then shuts down the services that were built for it, last first. `body` may be async. */
export const withServices = <A>(body: () => A): A => {
  checkFunction("withServices", body);
  return open(undefined, body);
};

/** A chain of services, each of which has asked for the next, from `from` to one that `isGoal`. */
const chainTo = (from: Instance, isGoal: (one: Instance) => boolean, seen = new Set<Instance>()): Instance[] | void => {
  if (isGoal(from)) return [from];
  seen.add(from);
  for (const next of from.needs) {
    const rest = seen.has(next) ? undefined : chainTo(next, isGoal, seen);
    if (rest) return [from, ...rest];
  }
};

const fakeOf = (container: Container | undefined, recipe: Recipe): Instance | undefined =>
  container && (container.fake?.recipe === recipe ? container.fake : fakeOf(container.parent, recipe));

const existing = ({ instances, parent, fake }: Container, recipe: Recipe): Instance | undefined => {
  const own = instances.get(recipe);
  if (own || !parent || !fake) return own;
  const outer = existing(parent, recipe);
  return outer?.status === "ready" && !chainTo(outer, (one) => one.recipe === fake.recipe) ? outer : undefined;
};

const closed = ({ name }: Recipe): StdError =>
  new StdError("EFFC_CLOSED", `Cannot get ${name}: its withServices or provide has ended. Finish the work in there.`);

const checkCycle = (asker: Instance, wanted: Instance): void => {
  const chain = asker.status === "building" ? chainTo(wanted, (one) => one === asker) : undefined;
  if (!chain) return;
  const names = [...chain, wanted].map(({ recipe }) => recipe.name).join(" -> ");
  throw new StdError("EFFC_CYCLE", `Services need each other: ${names}. Get one where it is used, not in a build.`);
};

const waitFor = ({ waiters, recipe: { name } }: Instance): void => {
  const fiber = current();
  if (fiber?.run.async) return standIn(waiters, fiber, `the service ${name}`);
  const advice = `has to wait for the build, which it can only do under runAsync. Use await runAsync(${name}.get).`;
  throw new EffectError("EFFC_UNHANDLED", `${name}.get`, advice);
};

const get = (recipe: Recipe): unknown => {
  const place = Here.get();
  if (place === undefined) {
    const advice = "Wrap the program in withServices(() => ...), and a callback that runs later in bindHandlers.";
    throw new EffectError("EFFC_UNHANDLED", `${recipe.name}.get`, `was called outside withServices. ${advice}`);
  }
  const { container, asker } = place;
  const found = fakeOf(container, recipe) ?? existing(container, recipe);
  if (!found && container.exit) throw closed(recipe);
  const instance = found ?? newInstance(recipe);
  if (asker && instance.status === "building") checkCycle(asker, instance);
  asker?.needs.add(instance);
  if (!found) start(container, instance);
  if (instance.status === "building") waitFor(instance);
  if (instance.status === "ready") return instance.value;
  asker?.needs.delete(instance);
  throw instance.thrown ? instance.thrown[0] : closed(recipe);
};

/** `build` makes it once for each `withServices`, and may wait, be async, `defer` and `acquire`. */
export const service = <T>(name: string, build: () => T): Service<Awaited<T>> => {
  if (typeof name !== "string") throw expected("service", "a name", name);
  checkFunction("service", build);
  const recipe = { name, build };
  const provide = <A>(value: unknown, body: () => A): A => {
    checkFunction(`${name}.provide`, body);
    return open({ ...newInstance(recipe), status: "ready", value }, body);
  };
  return { name, get: () => get(recipe) as Awaited<T>, provide, as: (fake) => (body) => provide(fake, body) };
};
