// Stack traces. A frame on the heap is not on the native stack, so it adds its own line to an error that passes it.

const MAX_CALLERS = 10;
/** The name of the machine's loop: in a trace, the frames on the heap belong just above it. */
const MACHINE = /^(?: +at )?runMachine\b.*\n?/m;
const TWIN = /\$(cps|gen)\d*\b/;

const callersAdded = /* @__PURE__ */ new WeakMap<Error, number>();

function stackHere(limit: number, above?: (...args: never[]) => unknown): string[] {
  const usual = Error.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", limit);
  const holder = new Error();
  Error.captureStackTrace?.(holder, above);
  Reflect.set(Error, "stackTraceLimit", usual);
  return String(holder.stack).split("\n").slice(1);
}

export const wantsCaller = (error: unknown): error is Error =>
  error instanceof Error && (callersAdded.get(error) ?? 0) < MAX_CALLERS && MACHINE.test(String(error.stack));

/** Adds the line that called `helper` to the stack of `error`. */
export function addCaller(error: unknown, helper: (...args: never[]) => unknown): void {
  if (!wantsCaller(error)) return;
  callersAdded.set(error, (callersAdded.get(error) ?? 0) + 1);
  const [line] = stackHere(1, helper);
  if (line) Reflect.set(error, "stack", error.stack!.replace(MACHINE, (machine) => `${line}\n${machine}`));
}

/** The error leaves a machine, so later callers belong above the next one down. */
export function leaveMachine(error: unknown): void {
  if (error instanceof Error && typeof error.stack === "string") {
    Reflect.set(error, "stack", error.stack.replace(MACHINE, "").trimEnd());
  }
}

/** The outermost frame of the direct code that stands between a `perform` and its handler. */
export function frameInTheWay(): string {
  const lines = stackHere(200);
  const ownFile = /[^ (]+(?=:\d+:\d+\)?$)/.exec(lines[0] ?? "")?.[0];
  const isOwn = (line: string): boolean => (/effc|runtime/.test(ownFile ?? "") && line.includes(ownFile!)) || false;
  let found: string | undefined;
  for (const line of lines) {
    if (found && (TWIN.test(line) || MACHINE.test(line))) break;
    if (!isOwn(line) && !TWIN.test(line)) found = line;
  }
  return found?.trim().replace(/^at /, "") ?? "a function with no twin";
}
