// What keeps twins because the analysis cannot read it, and what the user can do about each.

const REASONS = {
  unresolved: (specifier: string) =>
    `it cannot resolve "${specifier}". Install the package, or if that is an alias, add it to \`paths\` in tsconfig.json`,
  foreign: (specifier: string) =>
    `"${specifier}" is not JavaScript or TypeScript. Run \`effc transform --whole-program\` on the compiled program instead`,
  unreadable: () => "it cannot analyse this file. If the file has a syntax error, compiling it will say where",
  loader: (specifier: string) => `"${specifier}" can load any code. Use \`import\`, or a \`require\` of a string, instead`,
  package: (specifier: string) =>
    `"${specifier}", or a package that it depends on, uses effc and so may install a control handler. ` +
    "If it is published as source, add it to `include`",
  compiled: () => "this file has been compiled already, which hides its handlers. Give effc its source instead",
  prototype: () => "this may change what every object does. Assign each method by its name, and define no accessor",
  eval: () => "`eval` can run any code. Use `Function`, which sees none of the file's names",
  require: () => "this `require` can load any file. Write a `require` of a string for each one that it may load",
  import: () => "this import can load any file. Write an `import()` of a string for each one that it may load",
};

export interface BlindSpot {
  file: string;
  line?: number;
  reason: keyof typeof REASONS;
  specifier?: string;
}

const MOST_SHOWN = 5;

/** The warning for `spots`, or `undefined` if there are none. `shown` writes a path as the user would. */
export function describeBlindSpots(spots: BlindSpot[], shown: (file: string) => string): string | undefined {
  if (spots.length === 0) return undefined;
  const lines = spots
    .slice(0, MOST_SHOWN)
    .map(({ file, line, reason, specifier }) => `${shown(file)}${line ? `:${line}` : ""}: ${REASONS[reason](specifier!)}.`);
  if (spots.length > MOST_SHOWN) lines.push(`And ${spots.length - MOST_SHOWN} more.`);
  return ["effc keeps twins that the program may not need, because some of its code is out of sight:", ...lines].join("\n  ");
}
