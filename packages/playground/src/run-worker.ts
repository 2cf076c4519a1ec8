// Runs one program and reports what it prints. The page ends this worker to stop it.
import { captureConsole, type Level, shorten } from "./console";
import { Describer } from "./describe";
import { untilSettled, watchPending } from "./pending";
import { PROBES, type Probes } from "./probes";
import type { Runnable } from "./runnable";

/** Only `failed` is final. A program that seemed to have finished may yet get a message, and is then running again. */
type RunState =
  | { state: "running" }
  | { state: "finished" | "failed"; ms: number }
  /** Its top level awaits something, and the host has nothing pending that could settle that. */
  | { state: "stuck"; line: number | undefined };
export type RunEvent = { level: Level; text: string } | RunState;

const send: (event: RunEvent) => void = self.postMessage.bind(self);
const later = self.setTimeout.bind(self);
const now = performance.now.bind(performance);

/** What the probes have seen, to place an error that has none of the program's lines on its stack. */
const seen = {
  thrown: undefined as { value: unknown; line: number } | undefined,
  awaitedAt: undefined as number | undefined,
  dropped: new WeakMap<Promise<unknown>, number>(),
};

const lineThatThrew = (error: unknown): number | undefined =>
  Object.is(seen.thrown?.value, error) ? seen.thrown?.line : undefined;

/** The first `await` that throws a rejection is the nearest to where that came from. */
function noteRejection(awaited: unknown, line: number): unknown {
  const note = (value: unknown): void => void (lineThatThrew(value) ?? (seen.thrown = { value, line }));
  if (awaited instanceof Promise) awaited.catch(note);
  return awaited;
}

const probesFor = (active: () => void): Probes => ({
  throws: (value, line) => ((seen.thrown = { value, line }), value),
  awaits: noteRejection,
  pauses: (value, line) => ((seen.awaitedAt = line), active(), value),
  drops: (value, line) => (value instanceof Promise && seen.dropped.set(value, line), value),
  imports: untilSettled,
});

self.onmessage = async ({ data: { module, map } }: MessageEvent<Runnable>) => {
  const url = URL.createObjectURL(new Blob([module], { type: "text/javascript" }));
  const describer = new Describer(url, map);
  const start = now();
  let lastActive = start;
  let isIdle = false;
  let hasEnded = false;

  function fail(error: unknown, otherwise?: number): void {
    const stack = describer.linesOf(error);
    const line = lineThatThrew(error) ?? otherwise;
    const text = describer.describe(error, stack.length > 0 || line === undefined ? stack : [line]);
    send({ level: "error", text: shorten(error instanceof Error ? text : `Uncaught ${text}`) });
    send({ state: "failed", ms: now() - start });
  }

  function busy(): void {
    lastActive = now();
    if (isIdle) send({ state: "running" });
    isIdle = false;
  }

  function idle(): void {
    // The module has not awaited, so the news of its end is on its way.
    if (!hasEnded && seen.awaitedAt === undefined) return;
    isIdle = true;
    send(hasEnded ? { state: "finished", ms: lastActive - start } : { state: "stuck", line: seen.awaitedAt });
  }

  self.addEventListener("unhandledrejection", (event) => {
    active();
    // A later listener may take it back, as the runtime's does for an abort on its way to a handler.
    later(() => event.defaultPrevented || fail(event.reason, seen.dropped.get(event.promise)));
  });
  self.addEventListener("error", (event) => {
    event.preventDefault();
    fail(event.error);
  });
  // Many of effc's own frames may lie above the program's.
  Error.stackTraceLimit = 100;
  const active = watchPending(busy, idle);
  Object.defineProperty(self, PROBES, { value: probesFor(active) });
  captureConsole(describer, (level, text) => (active(), send({ level, text })));

  try {
    await import(url);
    hasEnded = true;
    active();
  } catch (error) {
    fail(error, seen.awaitedAt);
  }
};
