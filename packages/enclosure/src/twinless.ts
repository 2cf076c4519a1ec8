// A twin is called in the place of its function, by whoever calls that. So a package that holds the runtime's helpers
// must find the place for a twin already taken on each function that everyone shares.
import { call, generates, stamps, twin } from "@effc/internal";

const NO_TWIN = { twin: undefined, makeTwin: (): undefined => undefined };

/** Taking the place slows a twin's calls of the function, so it waits until some package could get there first. */
let waiting: object[] | undefined = [];

export const refuseTwin = (fn: object): void => stamps.set(fn, NO_TWIN);

export const noteShared = (fn: object): void => void (waiting ? waiting.push(fn) : refuseTwin(fn));

export function refuseTwins(): void {
  if (!waiting) return;
  // The built-ins get their own twins first: a bundle keeps them with `call`, and those of generators come with one.
  twin(function* () {}, generates);
  for (const fn of [call, ...waiting]) refuseTwin(fn);
  waiting = undefined;
}
