// Runs one program and reports what it prints. The page ends this worker to stop it.
import inspect from "object-inspect";
import type { Translation } from "./translate";

export type Level = "log" | "warn" | "error" | "hint";
export type RunEvent = { level: Level; text: string } | { ended: "finished" | "failed"; ms: number };

// A program that prints for ever must not bury the page in messages, or Stop would never get its turn.
const MAX_MESSAGES = 2000;
const MAX_LENGTH = 10_000;

const send: (event: RunEvent) => void = self.postMessage.bind(self);
const show = (value: unknown) => (typeof value === "string" ? value : inspect(value, { depth: 6 }));

function captureConsole(): void {
  let count = 0;
  const printer = (level: Level) => (...values: unknown[]) => {
    if (++count === MAX_MESSAGES + 1) send({ level: "hint", text: `Output after ${MAX_MESSAGES} messages is not shown.` });
    if (count > MAX_MESSAGES) return;
    const text = values.map(show).join(" ");
    send({ level, text: text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text });
  };
  const log = printer("log");
  Object.assign(console, { log, info: log, debug: log, dir: log, table: log, warn: printer("warn"), error: printer("error") });
}

/** As in Node, a program lasts while it has a timer. Gives a function that waits for the last one. */
function watchTimers(): () => Promise<void> {
  const { setTimeout, setInterval, clearTimeout } = self as Window;
  const pending = new Set<number>();
  const watched = (set: typeof setTimeout) => (callback: (...args: unknown[]) => void, ms?: number, ...args: unknown[]) => {
    const id = set(() => {
      if (set === setTimeout) pending.delete(id);
      callback(...args);
    }, ms);
    pending.add(id);
    return id;
  };
  const clear = (id: number) => {
    pending.delete(id);
    clearTimeout(id);
  };
  Object.assign(self, {
    setTimeout: watched(setTimeout),
    setInterval: watched(setInterval),
    clearTimeout: clear,
    clearInterval: clear,
  });
  return async () => {
    do await new Promise((resolve) => setTimeout(resolve, 1));
    while (pending.size > 0);
  };
}

function describe(error: unknown, url: string, lines: Translation["lines"]): string {
  if (!(error instanceof Error)) return `Uncaught ${show(error)}`;
  const frames = error.stack?.split(`${url}:`).slice(1) ?? [];
  const line = frames.map((frame) => lines[parseInt(frame) - 1]).find((each) => each !== undefined);
  return `${error.name}: ${error.message}${line === undefined ? "" : `\n    at line ${line}`}`;
}

self.onmessage = async ({ data: { module, lines } }: MessageEvent<Pick<Translation, "module" | "lines">>) => {
  const url = URL.createObjectURL(new Blob([module], { type: "text/javascript" }));
  const start = performance.now();
  const fail = (error: unknown) => {
    send({ level: "error", text: describe(error, url, lines) });
    send({ ended: "failed", ms: performance.now() - start });
  };
  self.addEventListener("unhandledrejection", (event) => fail(event.reason));
  self.addEventListener("error", (event) => {
    event.preventDefault();
    fail(event.error);
  });

  captureConsole();
  const timersDone = watchTimers();
  try {
    await import(url);
    await timersDone();
    send({ ended: "finished", ms: performance.now() - start });
  } catch (error) {
    fail(error);
  }
};
