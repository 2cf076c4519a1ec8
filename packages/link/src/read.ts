// Summarises the modules of a graph, and notes what their own code keeps out of sight.
import { isCompiled } from "@effc/driver";
import { isEffc } from "@effc/project";
import { LIBRARIES } from "@effc/semantics";
import { examine } from "./examine";
import { REACT } from "./flow/react";
import type { BlindSpot, Graph, Module, Read } from "./graph";
import { findLive } from "./live";
import { summarise } from "./summary/file";
import { EXPORTS, MODULE, type Part, type Slot, type Summary } from "./summary/model";

export interface Reading {
  modules: Map<string, Read>;
  exposed: Set<string>;
  live: Set<Part>;
  blindSpots: BlindSpot[];
}

/** A copy of the runtime has the key under which copies find each other. */
const holdsRuntime = (code: string): boolean => code.includes("effc.runtime.");

const isCommonJs = (slot: Slot): boolean => slot === MODULE || slot === EXPORTS;

function summaryOf({ code, ...options }: Module): Summary | "compiled" | "unreadable" {
  const summary = examine(code, options, (parsed) =>
    isCompiled(parsed.survey) || holdsRuntime(parsed.text) ? "compiled" : summarise(parsed, options.filename),
  );
  return summary ?? "unreadable";
}

function spotsIn({ filename: file, isPackage, summary }: Read, live: Set<Part>, graph: Graph): BlindSpot[] {
  const parts = summary.parts.filter((part) => live.has(part));
  const used = new Set(parts.flatMap(({ imports }) => imports.map(([specifier]) => specifier)));
  const spots = [...summary.specifiers].flatMap(([specifier, line]): BlindSpot[] => {
    if (/^(node:)?(vm|module)$/.test(specifier) && used.has(specifier))
      return [{ file, line, specifier, reason: "loader" }];
    const isKnown = !isEffc(specifier) || specifier === "effc" || specifier === REACT || LIBRARIES.has(specifier);
    return isKnown ? [] : [{ file, line, specifier, reason: "std" }];
  });
  for (const { line, by, isPattern } of parts.flatMap(({ unseen }) => unseen))
    if (!isPattern || !graph.resolvesPatterns) spots.push({ file, line, reason: by });
  // What a package that knows nothing of effc loads for itself installs no handler.
  const isBystander = isPackage && ![...summary.specifiers.keys()].some(isEffc);
  const line = summary.patchesPrototype;
  return [...(isBystander ? [] : spots), ...(line ? [{ file, line, reason: "prototype" } as const] : [])];
}

const hasExports = ({ parts, stars }: Summary): boolean =>
  stars.length > 0 ||
  parts.some(
    ({ exports, facts }) => exports.length > 0 || facts.some((fact) => "object" in fact && isCommonJs(fact.object)),
  );

/** With no bundler, JSX finds its runtime, and code that is out of sight any file, by a path. */
function loadedByPath({ modules, blindSpots, live }: Reading): string[] {
  const loadsAny =
    [...live].some(({ unseen }) => unseen.length > 0) ||
    blindSpots.some(({ reason }) => !/^(package|std|exports)$/.test(reason));
  const hasJsx = [...modules.values()].some(({ summary }) => summary.hasJsx);
  return [...modules.keys()].filter((id) => loadsAny || (hasJsx && /\bjsx-(dev-)?runtime\b/.test(id)));
}

export function read(graph: Graph): Reading {
  const [modules, exposed, found] = [new Map<string, Read>(), new Set(graph.exposed), [...graph.blindSpots]];
  for (const module of graph.modules) {
    const summary = summaryOf(module);
    const { id, filename, isPackage, imports } = module;
    const isRead = typeof summary !== "string";
    // The host may load more for a module than its code names, as it does for JSX and for patterns.
    for (const [specifier, ids] of imports)
      if (!isRead || !summary.specifiers.has(specifier)) for (const other of ids) exposed.add(other);
    if (!isRead) {
      found.push({ file: filename, reason: summary });
      continue;
    }
    // It may also load less: webpack leaves out an `export *` that nothing needs.
    for (const star of graph.resolvesPatterns ? summary.stars : []) imports.set(star, imports.get(star) ?? []);
    modules.set(id, { id, filename, isPackage, imports, summary });
    if (graph.entries.includes(id) && hasExports(summary)) {
      exposed.add(id);
      found.push({ file: filename, reason: "exports" });
    }
  }
  for (;;) {
    const live = findLive(modules, exposed);
    const blindSpots = [...found, ...[...modules.values()].flatMap((module) => spotsIn(module, live, graph))];
    const reading = { modules, exposed, live, blindSpots };
    const more = graph.resolvesPatterns ? [] : loadedByPath(reading).filter((id) => !exposed.has(id));
    if (more.length === 0) return reading;
    for (const id of more) exposed.add(id);
  }
}
