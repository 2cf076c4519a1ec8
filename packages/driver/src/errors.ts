import { codeFrameColumns } from "@babel/code-frame";
import type { Position } from "@effc/compiler";

export interface Problem {
  code: string;
  reason: string;
  wayOut?: string;
  position?: Position;
}

const WIDEST = 160;

/** Only the lines around `position`, cut to a window, since a bundle may be one line of megabytes. */
function codeFrame(text: string, { line, column }: Position): string {
  const from = column < WIDEST ? 0 : column - WIDEST / 2;
  const lines = text.split(/\r\n|[\n\r\u2028\u2029]/, line + 3);
  const cut = lines.map((content, index) => (index < line - 3 ? "" : content.slice(from, from + WIDEST)));
  return codeFrameColumns(cut.join("\n"), { start: { line, column: column - from + 1 } });
}

/** A file that cannot be compiled. The message has the place, the reason, a code frame and the way out. */
export class SourceError extends Error {
  override name = "SourceError";
  readonly code: string;
  readonly #problem: Problem;
  readonly #filename: string;
  readonly #text: string;

  constructor(problem: Problem, filename: string, text = "") {
    super();
    this.code = problem.code;
    this.#problem = problem;
    this.#filename = filename;
    this.#text = text;
    this.message = this.describe();
    // The frames of the compiler would only bury the user's own line.
    this.stack = `${this.name}: ${this.message}`;
  }

  get problem(): Problem {
    return this.#problem;
  }

  /** The message, with the file called whatever `name` makes of its path. */
  describe(name = (filename: string) => filename): string {
    const { code, reason, wayOut, position } = this.#problem;
    const place = name(this.#filename) + (position ? `:${position.line}:${position.column + 1}` : "");
    const frame = position && this.#text && codeFrame(this.#text, position);
    const manual = `See ${code} in node_modules/effc/docs/troubleshooting.md`;
    return [`${place}: ${reason} [${code}]`, frame, wayOut, manual].filter(Boolean).join("\n");
  }
}
