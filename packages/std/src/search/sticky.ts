// Sticky copies of patterns. A literal is a new RegExp each time, so they are found by their source and flags.

interface Copy {
  flags: string;
  sticky: RegExp;
  /** One with the same source and other flags. */
  other: Copy | undefined;
}

/** A program may make patterns from its input, so the copies are forgotten when there are this many sources. */
const MAX_SOURCES = 1000;

const copies = /* @__PURE__ */ new Map<string, Copy>();

const addCopy = (source: string, flags: string): RegExp => {
  const sticky = new RegExp(source, flags.includes("y") ? flags : `${flags}y`);
  if (copies.size >= MAX_SOURCES) copies.clear();
  copies.set(source, { flags, sticky, other: copies.get(source) });
  return sticky;
};

/** The same pattern, which matches only at its `lastIndex`. It is shared, so set that before each use. */
export const stickyOf = ({ source, flags }: RegExp): RegExp => {
  let copy = copies.get(source);
  while (copy !== undefined && copy.flags !== flags) copy = copy.other;
  return copy === undefined ? addCopy(source, flags) : copy.sticky;
};
