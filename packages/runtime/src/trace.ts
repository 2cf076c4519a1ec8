// Stack traces. A frame on the heap is not on the native stack, so it adds its own line to an error that passes it: the
// twin is entered at the frame's site, and the engine says where that is.
import { type Fn, SEAL } from "./model";
import { R } from "./state";

export const MAX_CALLERS = 10;
/** The functions that enter frames. What lies below them in a native stack comes after the frames on the heap. */
const HEAP = /\n *(?:at )?(?:runFrames|resumeTwin)\b[^]*/;
/** The lines between those and a twin, once the rest has been cut. A generator is entered by two. */
const ENTERING =
  /(?:\n.*(?:enterWide|callAgain|enterFrame|throwInto|resumeAnyhow)[ @].*|\n.*Generator\.next .*\n.*step .*)+$/;
/** A twin at the start of a line: what the engine says of its receiver, then `load$cps` or `Orders$$load$gen2`. */
const TWIN =
  /^( +at (?:async )?|)([^\s.@]+\.)?(?:([^\s.@]+?)\$\$(?!cps|gen))?([^\s.@]*)\$(?:cps|gen)\d*(\.next)?(?= \(| \[as |@)/gm;

/** Gives each twin in `stack` the name of the function that was written. */
const withSourceNames = (stack: string): string =>
  stack.replace(TWIN, (_, start: string, receiver = "", owner: string | undefined, name: string, next?: string) =>
    next ? `${start}Generator.next` : `${start}${owner ? `${owner}.` : receiver}${name || "<anonymous>"}`,
  );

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

/** By assignment, since an enclosure refuses `Reflect.set` on `Error`. */
function setLimit(limit: number | undefined): void {
  try {
    Engine.stackTraceLimit = limit;
  } catch {
    // `Error` is frozen, and the limit that it has must do.
  }
}

function stackAbove(limit: number, above: Fn): unknown {
  const usual = Engine.stackTraceLimit;
  setLimit(limit);
  const holder = new Error();
  Engine.captureStackTrace?.(holder, above);
  setLimit(usual);
  return holder.stack;
}

/** The lines of the native stack from the caller of `above` down, in V8's form or that of Firefox and Safari. */
export const stackHere = (limit: number, above: Fn): string[] =>
  String(stackAbove(limit, above)).match(/^( +at |[^@\n]*@).*/gm) ?? [];

/** The end of a line of a stack: the file, line and column. A source map may name one function in two ways. */
const placeIn = (line: string): string => /^ +at (?:.*? \()?(.*?)\)?$|@(.*)/.exec(line)?.findLast(Boolean) ?? line;

export interface NativeFrame {
  /** As the engine knows them, before any source map. A native function has no file. */
  name: string;
  file: string;
  /** As a stack trace shows it. */
  place: string;
}

interface CallSite {
  getFunctionName(): string | null;
  getFileName(): string | null | undefined;
  isConstructor(): boolean;
}

/** V8's records of the frames in `stackHere`. */
function callSites(limit: number, above: Fn): CallSite[] | undefined {
  // An enclosure refuses this change to `Error`, so there the text has to do.
  if ((R.now.scope.within & SEAL) !== 0) return undefined;
  const usual = Object.getOwnPropertyDescriptor(Error, "prepareStackTrace");
  Reflect.defineProperty(Error, "prepareStackTrace", {
    value: (_: unknown, sites: unknown) => sites,
    configurable: true,
  });
  try {
    const sites = stackAbove(limit, above);
    return Array.isArray(sites) ? sites : undefined;
  } finally {
    if (usual) Reflect.defineProperty(Error, "prepareStackTrace", usual);
    else Reflect.deleteProperty(Error, "prepareStackTrace");
  }
}

export function nativeFrames(limit: number, above: Fn): NativeFrame[] {
  const sites = callSites(limit, above);
  return Array.from(stackHere(limit, above), (line, index): NativeFrame => {
    const site = sites?.[index];
    const place = placeIn(line);
    if (site) {
      const name = `${site.isConstructor() ? "new " : ""}${site.getFunctionName() ?? ""}`;
      return { name, file: site.getFileName() ?? "", place };
    }
    const name = /^ +at (?:async )?(?:[\w$]+\.)?(.*) \(|^([^@]*)@/.exec(line);
    return { name: name?.[1] ?? name?.[2] ?? "", file: place.includes(":") ? place : "", place };
  });
}

/** Takes the lines below the function that called `helper` off the stack of `error`. False if it was not made here. */
export function dropCallers(error: Error, helper: Fn): boolean {
  const lines = error.stack!.split("\n");
  const below = stackHere(lines.length, helper).slice(1).map(placeIn);
  const places = lines.map(placeIn);
  const end = places.findIndex((_, start) => places.slice(start).every((place, index) => place === below[index]));
  return end > 0 && Reflect.set(error, "stack", lines.slice(0, end).join("\n"));
}

export const wantsCaller = (error: unknown): error is Error =>
  isError(error) && (callersAdded.get(error) ?? 0) < MAX_CALLERS && typeof error.stack === "string";

/** Adds `lines` to the stack of an error that `wantsCaller`. */
export function addLines(error: Error, lines: string[]): void {
  callersAdded.set(error, (callersAdded.get(error) ?? 0) + 1);
  const above = withSourceNames(error.stack!).replace(HEAP, "").trimEnd().replace(ENTERING, "");
  Reflect.set(error, "stack", [above, ...lines.map(withSourceNames)].join("\n"));
}

/** Adds the `count` lines that led to the call of `helper` to the stack of `error`. */
export function addCallers(error: unknown, count: number, helper: Fn): void {
  if (wantsCaller(error)) addLines(error, stackHere(count, helper));
}
