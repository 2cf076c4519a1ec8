// SWC makes its source maps from spans, which count UTF-8 bytes. A source map counts lines, and UTF-16 units in them.
import type { SourceMap } from "@effc/driver";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { contextOf, type Program, type Source } from "./source";

/** The byte offset of a line, from 0, and a column. */
function offsetsIn(text: string): (line: number, column: number) => number {
  const lineStarts = [0, ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (end) => end.index + end[0].length)];
  const bytes = new Uint32Array(text.length + 1);
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    // Each half of a surrogate pair stands for two of its four bytes.
    bytes[index + 1] = bytes[index] + (unit < 0x80 ? 1 : unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3);
  }
  return (line, column) => bytes[Math.min(lineStarts[line] + column, text.length)];
}

/** For each byte of `code`, its position in the source as SWC counts. Zero is SWC's "nowhere". */
function positionsOf(code: string, map: SourceMap, { text, start }: Source): Uint32Array {
  const positions = new Uint32Array(Buffer.byteLength(code) + 1);
  if (start === undefined) return positions;
  const [inCode, inSource] = [offsetsIn(code), offsetsIn(text)];
  const segments = decodedMappings(new TraceMap({ ...map, version: 3 })).flatMap((row, line) =>
    row.map(([column, , sourceLine, sourceColumn]) => ({
      from: inCode(line, column),
      position: sourceLine === undefined ? 0 : start + inSource(sourceLine, sourceColumn!),
    })),
  );
  segments.forEach(({ from, position }, index) => positions.fill(position, from, segments[index + 1]?.from));
  return positions;
}

/** Moves each span of `program`, which was parsed from `code`, to the place in `source` that `map` gives for it. */
export function moveSpans(program: Program, code: string, map: SourceMap, source: Source): void {
  const positions = positionsOf(code, map, source);
  const base = contextOf(program)?.startPos ?? 0;
  const pending: object[] = [program];
  for (const node of pending) {
    for (const [key, value] of Object.entries(node)) {
      if (typeof value !== "object" || value === null) continue;
      if (key !== "span") pending.push(value);
      else {
        const [start = 0, end = 0] = [positions[value.start - base], positions[value.end - base]];
        Object.assign(value, { start, end: start && Math.max(start, end) });
      }
    }
  }
}
