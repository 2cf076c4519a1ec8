// Collects what the rules find. A finding lies in the user's own code, appears once, and can be silenced by a comment.
import type TS from "typescript";
import type { Message } from "./messages";
import type { Sources } from "./sources";
import { isModel } from "./std";
import { ts } from "./typescript";

export interface Span {
  readonly file: TS.SourceFile;
  readonly start: number;
  readonly end: number;
}

export interface Step {
  readonly node: TS.Node;
  readonly text: string;
}

export interface Finding extends Message {
  readonly span: Span;
  /** From the outermost call to the place where it goes wrong. */
  readonly chain: readonly { span: Span; text: string }[];
}

/** A node of many lines is marked by its first; a call, by what it calls. */
export function spanOf(node: TS.Node): Span {
  const file = node.getSourceFile();
  const callee =
    ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node;
  const lineEnd = (start: number): number => Math.min(node.end, file.getLineEndOfPosition(start));
  const start = callee.getStart(file) > lineEnd(node.getStart(file)) ? callee.getStart(file) : node.getStart(file);
  return { file, start, end: lineEnd(start) };
}

const SILENCER = /(?:\/\/|\/\*)\s*effc-ignore\b[ \t]*([a-z][a-z-]*(?:\s*,\s*[a-z][a-z-]*)*)?/;

/** By `// effc-ignore <code>` at the end of its line, or alone on the line above. */
function isSilenced({ code }: Message, { file, start }: Span): boolean {
  const starts = file.getLineStarts();
  const { line } = file.getLineAndCharacterOfPosition(start);
  return [line, line - 1].some((index) => {
    const text = index < 0 ? "" : file.text.slice(starts[index], starts[index + 1]);
    const match = SILENCER.exec(text);
    if (!match || (index < line && !/^[\s{]*$/.test(text.slice(0, match.index)))) return false;
    return match[1] === undefined || match[1].split(/\s*,\s*/).includes(code);
  });
}

export class Findings {
  readonly #sources: Sources;
  readonly #all = new Map<string, Finding>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  /**
   * If `node` is in a library, the finding moves to the nearest step of the chain that is not. A finding that has moved
   * can also be silenced at its `origin`.
   */
  add(message: Message, node: TS.Node, chain: readonly Step[] = [], origin = node): void {
    const isOwn = (one: TS.Node): boolean => !this.#sources.isLibrary(one.getSourceFile());
    if (isSilenced(message, spanOf(origin))) return;
    const nodes = chain.map((step) => step.node);
    const index = nodes.indexOf(node);
    const place = [node, ...nodes.slice(0, Math.max(index, 0)).reverse(), ...nodes].find(isOwn);
    if (place) this.addAt(message, spanOf(place), chain);
  }

  addAt(message: Message, span: Span, chain: readonly Step[] = []): void {
    const key = `${span.file.fileName} ${span.start} ${message.message}`;
    if (this.#all.has(key) || isSilenced(message, span)) return;
    const steps = chain
      .map(({ node, text }) => ({ span: spanOf(node), text }))
      .filter((step) => !isModel(step.span.file));
    this.#all.set(key, { ...message, span, chain: steps });
  }

  sorted(): Finding[] {
    return [...this.#all.values()].sort(({ span: one }, { span: other }) =>
      one.file === other.file ? one.start - other.start : one.file.fileName < other.file.fileName ? -1 : 1,
    );
  }
}
