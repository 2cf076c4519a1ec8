// Stack traces. A frame on the heap is not on the native stack, so it adds its own line to an error that passes it: the
// twin is entered at the frame's site, and the engine says where that is.
import type { Fn } from "./model";

export const MAX_CALLERS = 10;
/** The function that enters frames. What lies below it in a native stack comes after the frames on the heap. */
const HEAP = /\n *(?:at )?runFrames\b[^]*/;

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

/** The lines of the native stack from the caller of `above` down. Only V8 opens a stack with a heading. */
export function stackHere(limit: number, above: Fn): string[] {
  const usual = Engine.stackTraceLimit;
  Reflect.set(Error, "stackTraceLimit", limit);
  const holder = new Error();
  Engine.captureStackTrace?.(holder, above);
  Reflect.set(Error, "stackTraceLimit", usual);
  return String(holder.stack)
    .split("\n")
    .filter((line) => /^ +at |@/.test(line));
}

export const wantsCaller = (error: unknown): error is Error =>
  isError(error) && (callersAdded.get(error) ?? 0) < MAX_CALLERS && typeof error.stack === "string";

/** Adds `lines` to the stack of an error that `wantsCaller`. */
export function addLines(error: Error, lines: string[]): void {
  callersAdded.set(error, (callersAdded.get(error) ?? 0) + 1);
  Reflect.set(error, "stack", [error.stack!.replace(HEAP, "").trimEnd(), ...lines].join("\n"));
}

/** Adds the `count` lines that led to the call of `helper` to the stack of `error`. */
export function addCallers(error: unknown, count: number, helper: Fn): void {
  if (wantsCaller(error)) addLines(error, stackHere(count, helper));
}
