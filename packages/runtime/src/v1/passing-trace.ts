// Stack traces under `specialisedControl`. There the native stack holds all that has run since the last resumption,
// returns included, and the logical callers are the chain of continuations.
import { addLines, dropCallers, MAX_CALLERS, nativeFrames, stackHere, wantsCaller } from "../trace";
import type { Continue } from "./passing";

type Helper = (...args: never[]) => unknown;

/** The error whose stack ends at the bottom of a body, until it leaves that. */
let unfinished: unknown;

/** Each continuation begins by reading its `k`, at the position of the call that it waits for. */
function lineOf({ run }: Continue): string[] {
  let lines: string[] = [];
  const read = (): never => {
    lines = stackHere(1, read);
    throw lines;
  };
  try {
    run(Object.defineProperty({}, "k", { get: read }) as Continue, undefined);
  } catch {
    // It has been stopped before it did anything.
  }
  return lines;
}

function callersIn(k: Continue): string[] {
  const lines: string[] = [];
  for (let count = 0; k.k && count < MAX_CALLERS; k = k.k, count++) lines.push(...lineOf(k));
  return lines;
}

/** Puts the callers in `k` in place of what lies below the function that called `helper`. */
export function replaceCallers(error: unknown, k: Continue, helper: Helper): void {
  if (error === unfinished || !wantsCaller(error) || !dropCallers(error, helper)) return;
  unfinished = error;
  addLines(error, callersIn(k));
}

/**
 * The error leaves a body, to the `resume` that called `helper`. Below a clause lie the copies that ran before its
 * `perform`, which are not its callers. Their names end as that of `resume` does.
 */
export function finishCallers(error: unknown, helper: Helper): void {
  if (unfinished === undefined || error !== unfinished) return;
  unfinished = undefined;
  const [, resumer, ...rest] = stackHere(10 * MAX_CALLERS, helper);
  const [resume, , ...names] = nativeFrames(10 * MAX_CALLERS, helper).map(({ name }) => name);
  const suffix = /^resume(\$.*?)\d*$/.exec(resume ?? "")?.[1];
  const callers = rest.filter((_, index) => !suffix || !names[index]?.includes(suffix)).slice(0, MAX_CALLERS);
  addLines(error as Error, [resumer, ...callers]);
}

/** The error passes a `k` that has become a frame. */
export function addWaiting(error: unknown, k: Continue): void {
  if (wantsCaller(error)) addLines(error, callersIn(k));
}
