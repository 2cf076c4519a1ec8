// Stack traces. A frame on the heap is not on the native stack, so it adds its own line to an error that passes it.

export const MAX_CALLERS = 10;
/** The name of the machine's loop: in a trace, the frames on the heap belong just above it. */
export const MACHINE = /^(?: +at )?runMachine\b.*\n?/m;
const TWIN = /\$(cps|gen)\d*\b/;

const callersAdded = /* @__PURE__ */ new WeakMap<Error, number>();

/** What V8 and Node add to the language. */
export const Engine = Error as {
  stackTraceLimit?: number;
  captureStackTrace?(holder: object, above?: unknown): void;
  isError?(value: unknown): boolean;
};
type Host = { process?: { getBuiltinModule?(name: "util"): { types: { isNativeError(value: unknown): boolean } } } };

/** `instanceof` is the last choice, since a thrown Proxy would notice it. */
export const isError = /* @__PURE__ */ (() =>
  Engine.isError ??
  (globalThis as Host).process?.getBuiltinModule?.("util").types.isNativeError ??
  ((value: unknown) => value instanceof Error))() as (value: unknown) => value is Error;

export function stackHere(limit: number, above?: (...args: never[]) => unknown): string[] {
  const usual = Engine.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", limit);
  const holder = new Error();
  Engine.captureStackTrace?.(holder, above);
  Reflect.set(Error, "stackTraceLimit", usual);
  return String(holder.stack).split("\n").slice(1);
}

export const wantsCaller = (error: unknown): error is Error =>
  isError(error) && (callersAdded.get(error) ?? 0) < MAX_CALLERS && MACHINE.test(String(error.stack));

/** Adds the line that called `helper` to the stack of `error`. */
export function addCaller(error: unknown, helper: (...args: never[]) => unknown): void {
  if (!wantsCaller(error)) return;
  callersAdded.set(error, (callersAdded.get(error) ?? 0) + 1);
  const [line] = stackHere(1, helper);
  if (line)
    Reflect.set(
      error,
      "stack",
      error.stack!.replace(MACHINE, (machine) => `${line}\n${machine}`),
    );
}

/** The error leaves a machine, so later callers belong above the next one down. */
export function leaveMachine(error: unknown): void {
  if (isError(error) && typeof error.stack === "string") {
    Reflect.set(error, "stack", error.stack.replace(MACHINE, "").trimEnd());
  }
}

/** The outermost frames of the direct code that stands between a `perform` and its handler. */
export function frameInTheWay(): string {
  const lines = stackHere(200);
  const ownFile = /[^ (]+runtime-\w+\.[cm]js/.exec(lines[0] ?? "")?.[0].replace(/\w+\.\w+$/, "");
  const found: string[] = [];
  for (const line of lines) {
    const isTwin = TWIN.test(line);
    if (found.length > 0 && (isTwin || MACHINE.test(line))) break;
    if (!isTwin && !(ownFile && line.includes(ownFile))) found.push(line.trim().replace(/^at /, ""));
  }
  return found.slice(-2).join(", called by ") || "a function with no twin";
}
