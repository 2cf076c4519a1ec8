// Errors as text, with the lines of the source in place of those of the compiled program and of effc's own code.
import { originalPositionFor, TraceMap, type EncodedSourceMap } from "@jridgewell/trace-mapping";
import { inspect } from "node-inspect-extracted";

const MAX_LINES = 5;

export const indent = (text: string, by: string): string => text.replace(/^/gm, by);

export const atLines = (lines: number[]): string => lines.map((line) => `\n    at line ${line}`).join("");

/** The errors that `error` carries, each with its label. */
function within(error: Error): [label: string, error: unknown][] {
  const errors = error instanceof AggregateError && Array.isArray(error.errors) ? error.errors : [];
  const keys = ["cause", "error", "suppressed"].filter((key) => Object.hasOwn(error, key));
  return [
    ...errors.map((each, index): [string, unknown] => [`errors[${index}]`, each]),
    ...keys.map((key): [string, unknown] => [key, Reflect.get(error, key)]),
  ];
}

/** Describes the errors of the program that was loaded from `url`. */
export class Describer {
  readonly #map: TraceMap;
  readonly #places: RegExp;

  constructor(url: string, map: EncodedSourceMap) {
    this.#map = new TraceMap(map);
    this.#places = new RegExp(`${url.replace(/\W/g, "\\$&")}:(\\d+):(\\d+)`, "g");
  }

  #lineAt(line: string, column: string): number | null {
    return originalPositionFor(this.#map, { line: Number(line), column: Number(column) - 1 }).line;
  }

  /** The lines of the source that are on the stack of `error`, from the innermost. */
  linesOf(error: unknown): number[] {
    if (!(error instanceof Error)) return [];
    const frames = String(error.stack).replace(error.message, "").matchAll(this.#places);
    const lines = Array.from(frames, ([, line, column]) => this.#lineAt(line, column));
    return [...new Set(lines)].filter((line) => line !== null).slice(0, MAX_LINES);
  }

  /** `error` with its own properties and the errors that it carries. `around` are those that carry it. */
  describe(error: unknown, lines = this.linesOf(error), around: unknown[] = []): string {
    if (!(error instanceof Error)) return inspect(error) + atLines(lines);
    if (around.includes(error)) return "[Circular]";
    const heading = Error.prototype.toString.call(error).replace(this.#places, (_, line, column) => {
      const found = this.#lineAt(line, column);
      return found === null ? "compiled code" : `line ${found}`;
    });
    const own = Object.entries(error).filter(([key]) => key !== "name" && key !== "message");
    const parts = [...new Map([...own, ...within(error)])].map(
      ([label, part]) => `\n${indent(`${label}: ${this.describe(part, undefined, [...around, error])}`, "  ")}`,
    );
    return heading + atLines(lines) + parts.join("");
  }
}
