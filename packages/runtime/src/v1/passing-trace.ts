// Stack traces under `specialisedControl`. There the native stack holds all that has run since the last resumption,
// returns included, and the logical callers are the chain of continuations.
import { addLines, isError, MAX_CALLERS, stackHere, wantsCaller } from "../trace";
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

const stackOf = (error: unknown): string | undefined =>
  isError(error) && typeof error.stack === "string" ? error.stack : undefined;

/** A source map may name one function in two ways. */
const placeIn = (line: string): string => line.slice(line.lastIndexOf(" ") + 1).replace(/[()]/g, "");

/** Puts the callers in `k` in place of what lies below the function that called `helper`. */
export function replaceCallers(error: unknown, k: Continue, helper: Helper): void {
  const lines = stackOf(error)?.split("\n");
  if (!lines || error === unfinished) return;
  const below = stackHere(lines.length, helper).slice(1).map(placeIn);
  const places = lines.map(placeIn);
  const end = places.findIndex((_, start) => places.slice(start).every((place, index) => place === below[index]));
  // It was made somewhere else, or its stack is full.
  if (end < 1) return;
  unfinished = error;
  Reflect.set(error as Error, "stack", [...lines.slice(0, end), ...callersIn(k)].join("\n"));
}

/** The names of the functions in `stackHere`, before a source map changes them. */
function namesHere(limit: number, above: Helper): string[] {
  const usual = Object.getOwnPropertyDescriptor(Error, "prepareStackTrace");
  const names = (_: unknown, sites: { getFunctionName(): string | null }[]): string =>
    sites.map((site) => `${site.getFunctionName()}@`).join("\n");
  Reflect.defineProperty(Error, "prepareStackTrace", { value: names, configurable: true });
  try {
    return stackHere(limit, above);
  } finally {
    if (usual) Reflect.defineProperty(Error, "prepareStackTrace", usual);
    else Reflect.deleteProperty(Error, "prepareStackTrace");
  }
}

/**
 * The error leaves a body, to the `resume` that called `helper`. Below a clause lie the copies that ran before its
 * `perform`, which are not its callers. Their names end as that of `resume` does.
 */
export function finishCallers(error: unknown, helper: Helper): void {
  if (unfinished === undefined || error !== unfinished) return;
  unfinished = undefined;
  const [, resumer, ...rest] = stackHere(10 * MAX_CALLERS, helper);
  const [resume, , ...names] = namesHere(10 * MAX_CALLERS, helper);
  const suffix = /^resume(\$.*?)\d*@$/.exec(resume ?? "")?.[1];
  const callers = rest.filter((_, index) => !suffix || !names[index]?.includes(suffix)).slice(0, MAX_CALLERS);
  Reflect.set(error as Error, "stack", [stackOf(error), resumer, ...callers].join("\n"));
}

/** The error passes a `k` that has become a frame. */
export function addWaiting(error: unknown, k: Continue): void {
  if (wantsCaller(error)) addLines(error, callersIn(k));
}
