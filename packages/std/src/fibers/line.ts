// A queue of fibers, from any runs, that wait to be let through.
import { linkBefore, newRing, type Ring, unlink } from "../ring";
import type { Blocker, FiberRecord } from "./model";
import { suspend } from "./running";
import { wake } from "./scheduler";

export type Line = Ring<FiberRecord>;

/** Waits at the back of `line`. `passUp` is called if `fiber` is let through, but cancelled before it runs. */
export const standIn = (line: Line, fiber: FiberRecord, what: string, passUp?: () => void): void => {
  const place = Object.assign(newRing<FiberRecord>(), { item: fiber });
  const blocker: Blocker = {
    outside: true,
    arm: () => linkBefore(line, place),
    withdraw: () => (place.next === place ? passUp?.() : void unlink(place)),
    describe: () => `waits for ${what}`,
  };
  suspend(fiber, blocker);
};

/** Lets the first fiber through, and says whether there was one. */
export const admit = (line: Line): boolean => {
  if (line.next === line) return false;
  wake(unlink(line.next), undefined, false);
  return true;
};

export const admitAll = (line: Line): void => {
  while (admit(line));
};
