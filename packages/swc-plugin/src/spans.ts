// SWC makes its source maps from spans, which count UTF-8 bytes. A source map counts lines, and UTF-16 units in them.
import type { SourceMap } from "@effc/driver";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";
import { parseAs, type Program, type Source, startOf, type Swc } from "./source";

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
function positionsOf(code: string, map: SourceMap, text: string, start: number): Uint32Array {
  const positions = new Uint32Array(Buffer.byteLength(code) + 1);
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

/** Parses `code`, which was compiled from `original`, and moves each span to the place that `map` gives for it. */
export function treeOf(swc: Swc, code: string, map: SourceMap, original: Program, source: Source): Program {
  const { text, language, isOriginal } = source;
  const program = parseAs(swc, code, language, original.type);
  const positions = isOriginal ? positionsOf(code, map, text, startOf(swc, original, text, language)) : [];
  const base = startOf(swc, program, code, language);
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
  // A copy forgets that it was parsed from `code`. Older versions find the file by its span, and panic without one.
  return { ...program, span: original.span };
}
