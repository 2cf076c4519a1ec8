// What the linker decided, in words.
import type { BlindSpot } from "./graph";
import type { Reason } from "./needs";
import { locator, type Place } from "./places";

export interface Twin {
  place: Place;
  reason: Reason["kind"];
  chain: Place[];
}

/** JSON only, since a build leaves it for `effc explain --build`. */
export interface Report {
  twins: Twin[];
  blindSpots: BlindSpot[];
  /** The exports of effc/std in use that the linker cannot follow. `*` is the whole module. */
  undescribed?: string[];
}

const BLIND: Record<BlindSpot["reason"], (specifier: string) => string> = {
  package: (specifier) =>
    `"${specifier}" is not compiled and uses effc, so it may install a control handler. ` +
    "If it is published as source, add it to `include`",
  unresolved: (specifier) =>
    `"${specifier}" is neither a source nor an installed package. If it is an alias, add it to \`paths\` in tsconfig.json`,
  exports: () => "the build exports this, and its users may install a control handler",
  unreadable: () => "effc cannot analyse this file. If it has a syntax error, compiling it will say where",
  compiled: () => "this file has been compiled already, which hides its handlers. Give effc its source instead",
  prototype: () => "this may change what every object does. Assign each method by its name, and define no accessor",
  loader: (specifier) => `"${specifier}" can load any code. Use \`import\`, or a \`require\` of a string, instead`,
  eval: () => "`eval` can run any code. Use `Function`, which sees none of the file's names",
  require: () => "this `require` can load any file. Write a `require` of a string for each one that it may load",
  import: () => "this import can load any file. Write an `import()` of a string for each one that it may load",
  std: (specifier) => `effc does not follow functions through "${specifier}"`,
};

const WHY: Record<Reason["kind"], string> = {
  capture: "a continuation can be captured through it",
  depth: "it stands between two control handlers, which may nest without limit",
  cancellation: "a cancellation can pass through it",
};

type Show = (file: string) => string;
const MOST_SHOWN = 5;

const describeSpot = ({ file, line, reason, specifier }: BlindSpot, shown: Show): string =>
  `${shown(file)}${line ? `:${line}` : ""}: ${BLIND[reason](specifier!)}.`;

const OUT_OF_SIGHT = "effc keeps twins that the program may not need, because some of its code is out of sight:";

/** The warning for `spots`, if any of them is news to the user. `shown` writes a path as the user would. */
export function warningFor(spots: BlindSpot[], shown: Show): string | undefined {
  const news = spots.filter(({ reason }) => reason !== "exports" && reason !== "std");
  if (news.length === 0) return undefined;
  const more = news.length > MOST_SHOWN ? [`And ${news.length - MOST_SHOWN} more.`] : [];
  return [OUT_OF_SIGHT, ...news.slice(0, MOST_SHOWN).map((spot) => describeSpot(spot, shown)), ...more].join("\n  ");
}

export function formatReport({ twins, blindSpots, undescribed = [] }: Report, shown: Show): string {
  const locate = locator();
  const describe = (place: Place): string => (place.file ? `${place.text} (${shown(place.file)}${locate(place)})` : place.text);
  const entries = twins.map(({ place, reason, chain }) =>
    [`${describe(place)}: ${WHY[reason]}`, ...chain.map((step, at) => `${at > 0 ? "->" : "  "} ${describe(step)}`)].join("\n  "),
  );
  const spots = [
    ...blindSpots.map((spot) => describeSpot(spot, shown)),
    ...undescribed.map((name) => `effc does not follow functions through ${name === "*" ? "a whole namespace" : name} of effc/std.`),
  ];
  const keepsAll = blindSpots.some(({ reason }) => reason === "prototype");
  const count = keepsAll ? "Every twin was kept." : twins.length === 1 ? "1 twin was kept." : `${twins.length} twins were kept.`;
  return `${[...entries, ...(spots.length > 0 ? [[OUT_OF_SIGHT, ...spots].join("\n  ")] : []), count].join("\n\n")}\n`;
}
