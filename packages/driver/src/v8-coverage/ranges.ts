// From the count of each block to the ranges that V8 reports, which leave out what ran as often as its parent.
import type { Profiler } from "node:inspector";
import type { Probe, Unit } from "./blocks";

type Range = Profiler.CoverageRange;

/** The end of a range that lasts until the next one. */
const OPEN = -1;

const sorted = (ranges: Range[]): Range[] =>
  ranges.toSorted((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset);

/** The ranges that `keeps`. It is shown the kept range around each one, and the next range inside that. */
function sift(whole: Range, ranges: Range[], keeps: (range: Range, around: Range, next?: Range) => boolean): Range[] {
  const nest = [whole];
  return ranges.filter((range, index) => {
    while (nest.length > 1 && nest.at(-1)!.endOffset <= range.startOffset) nest.pop();
    const [around, next] = [nest.at(-1)!, ranges[index + 1]];
    return keeps(range, around, next?.startOffset < around.endOffset ? next : undefined) && nest.push(range);
  });
}

const joinNeighbours = (whole: Range, ranges: Range[]): Range[] =>
  sift(whole, ranges, (range, _around, next) => {
    if (next?.startOffset !== range.endOffset || next.count !== range.count) return true;
    next.startOffset = range.startOffset;
    return false;
  });

function simplify(whole: Range, blocks: Range[]): Range[] {
  const distinct = sorted(blocks).filter(
    ({ startOffset, endOffset }, index, all) => endOffset !== OPEN || startOffset !== all[index - 1]?.startOffset,
  );
  const closed = sift(whole, distinct, (range, around, next) => {
    // A function's closing brace is never left uncovered.
    if (range.endOffset === OPEN) range.endOffset = next?.startOffset ?? around.endOffset - Number(around === whole);
    return range.startOffset < whole.endOffset;
  });
  const telling = sift(whole, sorted(joinNeighbours(whole, closed)), (range, around) => range.count !== around.count);
  return joinNeighbours(whole, telling).filter(({ startOffset, endOffset }) => startOffset < endOffset);
}

export function reportOf(units: Unit[], countOf: (probe: Probe) => number): Profiler.FunctionCoverage[] {
  const rangeOf = ({ start, end, probe }: Unit["blocks"][number]): Range => ({
    startOffset: start,
    endOffset: end ?? OPEN,
    count: probe ? countOf(probe) : 0,
  });
  // V8 knows nothing of a function inside one that never ran.
  const known = units.filter(({ probe, parent }) => countOf(probe) > 0 || countOf(parent?.probe ?? probe) > 0);
  return known
    .toSorted((a, b) => a.start - b.start)
    .map((unit) => {
      const whole = rangeOf(unit);
      const ranges = [whole, ...simplify(whole, unit.blocks.map(rangeOf))];
      return { functionName: unit.name, ranges, isBlockCoverage: whole.count > 0 };
    });
}
