// The records behind `service` and `withServices`.
import type { Stores } from "@effc/internal";
import type { Exit } from "../context/exit";
import { reader } from "../context/reader";
import type { Clock } from "../fibers/clock";
import type { Line } from "../fibers/line";
import { newRing } from "../ring";
import { common } from "../shared";

export interface Recipe {
  name: string;
  build: () => unknown;
}

/** One call of `withServices` or of `provide`. */
export interface Container {
  /** The container around it. It has the fakes of all those around it. */
  parent: Container | undefined;
  /** What `provide` has replaced. Such a container also borrows those of its parent's services that do not use it. */
  fake: Instance | undefined;
  instances: Map<Recipe, Instance>;
  /** Those that have been built, in the order in which their builds ended. */
  built: Instance[];
  /** What was in force where it was opened. Its builds run with these, whoever asks. */
  handlers: object;
  stores: Stores | undefined;
  clock: Clock | undefined;
  /** How its body has ended, once it has. */
  exit: Exit | undefined;
  errors: unknown[];
}

/** One build of a service. */
export interface Instance {
  recipe: Recipe;
  status: "building" | "ready" | "ended";
  value: unknown;
  /** What `get` throws once it has ended, if it has failed. */
  thrown: [unknown] | undefined;
  /** The services that it has asked for. */
  needs: Set<Instance>;
  waiters: Line;
  /** Cancels its build, or shuts it down. */
  stop: () => void;
  /** Resolves when it has ended. */
  ended: Promise<void> | undefined;
}

export const newInstance = (recipe: Recipe): Instance => ({
  recipe,
  status: "building",
  value: undefined,
  thrown: undefined,
  needs: new Set(),
  waiters: newRing(),
  stop: () => {},
  ended: undefined,
});

/** Where a `get` is called. `asker` is the service whose code that is, if any. */
export interface Place {
  container: Container;
  asker: Instance | undefined;
}

export const Here = /* @__PURE__ */ common("Services", () => reader<Place | undefined>("Services", () => undefined));
