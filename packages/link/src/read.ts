// Summarises the modules of a graph, and notes what their own code keeps out of sight.
import { isCompiled, isStackOverflow, parseFile, SourceError } from "@effc/driver";
import { isEffc } from "@effc/project";
import { LIBRARIES } from "@effc/semantics";
import { REACT } from "./flow/react";
import type { BlindSpot, Graph, Module } from "./graph";
import { summarise } from "./summary/file";
import { EXPORTS, MODULE, type Slot, type Summary } from "./summary/model";

export interface Read extends Omit<Module, "code"> {
  summary: Summary;
}

export interface Reading {
  modules: Map<string, Read>;
  exposed: Set<string>;
  blindSpots: BlindSpot[];
}

/** A copy of the runtime has the key under which copies find each other. */
const holdsRuntime = (code: string): boolean => code.includes("effc.runtime.");

const isCommonJs = (slot: Slot): boolean => slot === MODULE || slot === EXPORTS;

function summaryOf({ code, ...options }: Module): Summary | "compiled" | "unreadable" {
  try {
    const parsed = parseFile(code, options);
    return isCompiled(parsed.survey) || holdsRuntime(parsed.text) ? "compiled" : summarise(parsed, options.filename);
  } catch (error) {
    // Compiling the file will say what is wrong with it.
    if (error instanceof SourceError || isStackOverflow(error)) return "unreadable";
    throw error;
  }
}

function spotsIn({ filename: file, isPackage, summary }: Read, resolvesPatterns: boolean): BlindSpot[] {
  const specifiers = [...summary.specifiers];
  const spots = specifiers.flatMap(([specifier, line]): BlindSpot[] => {
    if (/^(node:)?(vm|module)$/.test(specifier)) return [{ file, line, specifier, reason: "loader" }];
    const isKnown = !isEffc(specifier) || specifier === "effc" || specifier === REACT || LIBRARIES.has(specifier);
    return isKnown ? [] : [{ file, line, specifier, reason: "std" }];
  });
  for (const { line, by, isPattern } of summary.unseen)
    if (!isPattern || !resolvesPatterns) spots.push({ file, line, reason: by });
  // What a package that knows nothing of effc loads for itself installs no handler.
  const isBystander = isPackage && !specifiers.some(([specifier]) => isEffc(specifier));
  const line = summary.patchesPrototype;
  return [...(isBystander ? [] : spots), ...(line ? [{ file, line, reason: "prototype" } as const] : [])];
}

const hasExports = ({ parts, stars }: Summary): boolean =>
  stars.length > 0 ||
  parts.some(({ exports, facts }) => exports.length > 0 || facts.some((fact) => "object" in fact && isCommonJs(fact.object)));

export function read(graph: Graph): Reading {
  const { modules, exposed, blindSpots }: Reading = {
    modules: new Map(),
    exposed: new Set(graph.exposed),
    blindSpots: [...graph.blindSpots],
  };
  let loadsAny = false;
  for (const module of graph.modules) {
    const summary = summaryOf(module);
    const { id, filename, isPackage, imports } = module;
    const isRead = typeof summary !== "string";
    // The host may load more for a module than its code names, as it does for JSX and for patterns.
    for (const [specifier, ids] of imports)
      if (!isRead || !summary.specifiers.has(specifier)) for (const other of ids) exposed.add(other);
    if (!isRead) {
      blindSpots.push({ file: filename, reason: summary });
      continue;
    }
    modules.set(id, { id, filename, isPackage, imports, summary });
    blindSpots.push(...spotsIn(modules.get(id)!, graph.resolvesPatterns));
    if (graph.entries.includes(id) && hasExports(summary)) {
      exposed.add(id);
      blindSpots.push({ file: filename, reason: "exports" });
    }
    if (graph.resolvesPatterns) continue;
    loadsAny ||= summary.unseen.length > 0;
    for (const other of summary.hasJsx ? graph.modules : []) if (/\bjsx-(dev-)?runtime\b/.test(other.id)) exposed.add(other.id);
  }
  // With no bundler, each file can be loaded by its path.
  loadsAny ||= !graph.resolvesPatterns && blindSpots.some(({ reason }) => !/^(package|std|exports)$/.test(reason));
  return { modules, exposed: loadsAny ? new Set(modules.keys()) : exposed, blindSpots };
}
