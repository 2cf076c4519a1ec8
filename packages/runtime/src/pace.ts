// An abort through direct code is a native `throw`, which takes as long as a few hundred calls. Through twins it is a
// chain of returns, but everything else runs slower there. So a body runs as its twin only while its effect aborts so
// often that the throws would take most of the time. Both forms mean the same.
import type { Pace } from "./model";

/** The pace is judged after this many aborts, and is quick if they took no more than `QUICK` milliseconds. */
const WINDOW = 1024;
const QUICK = 8;
/** A body that runs as its twin counts as this part of an abort, so that the pace is judged again if aborts stop. */
const BODIES_PER_ABORT = 16;

const now = Date.now;

function advance(pace: Pace, steps: number): void {
  if ((pace.steps += steps) < WINDOW * BODIES_PER_ABORT) return;
  const time = now();
  pace.isQuick = time - pace.since <= QUICK;
  pace.since = time;
  pace.steps = 0;
}

export const noteAbort = (pace: Pace): void => advance(pace, BODIES_PER_ABORT);

export const wantsTwin = (pace: Pace): boolean => pace.isQuick && (advance(pace, 1), true);
