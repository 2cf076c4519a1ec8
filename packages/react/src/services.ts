// `withServices` and a service's `as` open a container, and shut it down when their body ends. A provider installs its
// handlers for each call, so its services would be built for each click. Instead, the containers that a call has opened
// stay empty, and its body gets copies of them that last as long as the provider.
import { linked, rejoin } from "@effc/internal";
import { withServices } from "effc/std";
import { type Container, Here, type Instance, type Place } from "../../std/src/services/model";
import { report } from "./errors";

/** For each container, from the outermost in, the service that it replaces, if any. */
type Fakes = (Instance | undefined)[];

/** The lasting containers of one provider. */
export interface Kept {
  fakes: Fakes;
  outer: Kept | undefined;
  place: Place;
  /** Its provider, the calls in progress, and the containers inside it. It is shut down when the last lets go. */
  holders: Set<object>;
  close: () => void;
}

/** A provider, from its first render until it unmounts or its dependencies change. */
export interface Lifetime {
  isMounted: boolean;
  kept: Kept | undefined;
}

const release = (kept: Kept | undefined, holder: object): void => {
  if (kept?.holders.delete(holder) && kept.holders.size === 0) kept.close();
};

/** Gives the function that unmounts. */
export const mount = (lifetime: Lifetime): (() => void) => {
  lifetime.isMounted = true;
  lifetime.kept?.holders.add(lifetime);
  return () => {
    lifetime.isMounted = false;
    release(lifetime.kept, lifetime);
  };
};

const fakesBetween = (outside: Container | undefined, inside: Container | undefined): Fakes => {
  return inside === undefined || inside === outside ? [] : [...fakesBetween(outside, inside.parent), inside.fake];
};

const open = (fakes: Fakes, outer: Kept | undefined): Kept => {
  const kept = { fakes, outer, holders: new Set() } as Kept;
  const closed = new Promise<void>((resolve) => (kept.close = resolve));
  const nest = (index: number): Promise<void> =>
    withServices(() => {
      kept.place = Here.get()!;
      kept.place.container.fake = fakes[index];
      return index + 1 < fakes.length ? nest(index + 1) : closed;
    });
  outer?.holders.add(kept);
  void Here.provide(outer?.place, () => nest(0))
    .catch(report)
    .then(() => release(outer, kept));
  return kept;
};

const stillServes = (kept: Kept, fakes: Fakes, outer: Kept | undefined): boolean =>
  kept.holders.size > 0 &&
  kept.outer === outer &&
  kept.fakes.length === fakes.length &&
  kept.fakes.every((fake, at) => fake?.recipe === fakes[at]?.recipe && Object.is(fake?.value, fakes[at]?.value));

const keptFor = (lifetime: Lifetime, fakes: Fakes, outer: Kept | undefined): Kept => {
  if (lifetime.kept && stillServes(lifetime.kept, fakes, outer)) return lifetime.kept;
  release(lifetime.kept, lifetime);
  const kept = (lifetime.kept = open(fakes, outer));
  if (lifetime.isMounted) kept.holders.add(lifetime);
  return kept;
};

const holding = (kept: Kept, body: () => unknown): unknown => {
  const done = (): void => release(kept, done);
  kept.holders.add(done);
  let result: unknown;
  try {
    result = linked(body);
  } finally {
    // A rejection is not lost here, since the call's own container awaits this promise and passes it on.
    if (result instanceof Promise) result.then(done, done);
    else done();
  }
  return result instanceof Promise ? rejoin(result) : result;
};

/** Runs `body` under `install`. It is given the innermost lasting containers: this provider's, or else `outer`. */
export const withKeptServices = (
  lifetime: Lifetime,
  outer: Kept | undefined,
  install: (body: () => unknown) => unknown,
  body: (kept: Kept | undefined) => unknown,
): unknown => {
  const outside = Here.get()?.container;
  return install(() => {
    const fakes = fakesBetween(outside, Here.get()?.container);
    if (fakes.length === 0) return body(outer);
    const kept = keptFor(lifetime, fakes, outer);
    return holding(kept, () => Here.provide(kept.place, () => body(kept)));
  });
};
