// A `console` that prints to the page, and formats values as Node's does.
import { format, inspect } from "node-inspect-extracted";
import { atLines, type Describer, indent } from "./describe";

export type Level = "log" | "warn" | "error" | "hint";

// A program that prints for ever must not bury the page in messages, or Stop would never get its turn.
const MAX_MESSAGES = 2000;
const MAX_LENGTH = 10_000;

export const shorten = (text: string): string => (text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text);

/** A browser's console lets you open an object. This one cannot, so it shows more than Node's two levels. */
const DEPTH = 6;

function formatErrorsWith(describer: Describer): void {
  const open: unknown[] = [];
  function value(this: Error): string {
    open.push(this);
    try {
      return describer.describe(this, undefined, open.slice(0, -1));
    } finally {
      open.pop();
    }
  }
  Object.defineProperty(Error.prototype, inspect.custom, { value, writable: true, configurable: true });
}

export function captureConsole(describer: Describer, send: (level: Level, text: string) => void): void {
  inspect.defaultOptions.depth = DEPTH;
  formatErrorsWith(describer);
  const counts = new Map<string, number>();
  const timers = new Map<string, number>();
  let messages = 0;
  let groups = 0;

  const printer =
    (level: Level) =>
    (...values: unknown[]): void => {
      if (++messages === MAX_MESSAGES + 1) send("hint", `Output after ${MAX_MESSAGES} messages is not shown.`);
      if (messages <= MAX_MESSAGES) send(level, shorten(indent(format(...values), "  ".repeat(groups))));
    };
  const [log, warn, error] = [printer("log"), printer("warn"), printer("error")];
  const labelled = (label: string, values: unknown[]) => (values.length > 0 ? `${label}: ${format(...values)}` : label);

  function group(...label: unknown[]): void {
    if (label.length > 0) log(...label);
    groups++;
  }

  function timeLog(label = "default", ...values: unknown[]): void {
    const start = timers.get(`${label}`);
    if (start === undefined) warn("%s", `There is no timer "${label}". Start it with console.time.`);
    else log("%s: %sms", label, (performance.now() - start).toFixed(1), ...values);
  }

  Object.assign(console, {
    ...{ log, info: log, debug: log, dirxml: log, warn, error, group, groupCollapsed: group, timeLog },
    table: (rows: unknown) => log(rows),
    dir: (value, options) => log(inspect(value, options)),
    assert: (holds?: unknown, ...values: unknown[]) => void (holds || error(labelled("Assertion failed", values))),
    trace: (...values) => log(labelled("Trace", values) + atLines(describer.linesOf(new Error()))),
    groupEnd: () => void (groups = Math.max(0, groups - 1)),
    count(label = "default") {
      counts.set(`${label}`, (counts.get(`${label}`) ?? 0) + 1);
      log(`${label}: ${counts.get(`${label}`)}`);
    },
    countReset: (label = "default") => void counts.delete(`${label}`),
    time: (label = "default") => void timers.set(`${label}`, performance.now()),
    timeEnd(label = "default") {
      timeLog(label);
      timers.delete(`${label}`);
    },
  } satisfies Partial<Console>);
}
