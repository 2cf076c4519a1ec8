// React calls components and listeners from its own stack, so no handler can stay in force around them. A context lists
// the providers above a component instead, and each call installs them anew.
import { shared } from "@effc/internal";
import { createContext, version } from "react";
import { type Kept, type Lifetime, withKeptServices } from "./services";

/** One render of a `<Handlers>`. */
export interface Provider {
  install: (body: () => unknown) => unknown;
  lifetime: Lifetime;
}

/** The outermost comes first. The ES module and CommonJS builds have the same context. */
export const Providers = /* @__PURE__ */ shared(`react ${version}`, () => createContext<readonly Provider[]>([]));

/** Runs `body` under the handlers of `providers`, which are added to those in force. */
export const under = (providers: readonly Provider[], body: () => unknown): unknown => {
  const from = (index: number, outer: Kept | undefined): unknown => {
    if (index === providers.length) return body();
    const { install, lifetime } = providers[index];
    return withKeptServices(lifetime, outer, install, (kept) => from(index + 1, kept));
  };
  return from(0, undefined);
};
