// Links one production build, from what its bundler resolved. A program that does not use effc is never parsed.
import { isBuiltin } from "node:module";
import { isAbsolute, relative, sep } from "node:path";
import type { Plan } from "@effc/driver";
import type * as Link from "@effc/link";
import {
  installedIn,
  installFolder,
  isEffc,
  load,
  Packages,
  type Project,
  saveBuildReport,
  toPosix,
} from "@effc/project";
import type { Options } from "./module";

export interface Edge {
  /** As it is written. Only a source needs it. */
  specifier?: string;
  id: string;
  isExternal?: boolean;
}

export interface BundledModule {
  id: string;
  /** Its path, where its id is not that. */
  file?: string;
  /** Only for one that effc compiles. */
  options?: Options;
  code: string;
  edges: Edge[];
}

export interface Build {
  project: Project;
  modules: BundledModule[];
  entries: string[];
  /** Whether the exports of the entries are those of a library, of an application, or are dropped. */
  exports: "library" | "application" | "none";
  /** Another tool has taken apart what the linker has to see, so a program that uses effc is compiled file by file. */
  isUnlinkable?: boolean;
  warn(message: string): void;
}

/** What a module needs: `none` leaves it as it is, and `undefined` has it compiled as if it stood alone. */
export type Plans = (id: string) => Plan | "none" | undefined;

/** The linker does not know the calls that enclosures add. */
export const isLinked = ({ config, enclosures }: Project, isProduction: boolean): boolean =>
  !enclosures && (config.wholeProgram ?? isProduction);

/** Vite writes ids with slashes on every system. */
const OWN_FOLDER = `${toPosix(installFolder)}/`;

export const isOwn = (id: string): boolean =>
  /[\\/]node_modules[\\/]effc[\\/]/.test(id) || id.startsWith(installFolder + sep) || id.startsWith(OWN_FOLDER);
const packageName = (id: string): string =>
  /node_modules[\\/](?!.*node_modules)(.*)/.exec(installedIn(id) ?? "")?.[1] ?? id;

/** The places where code that effc does not read uses effc. */
function unreadUses({ modules, project }: Build): Link.BlindSpot[] {
  const packages = new Packages();
  const spots = new Map<string, Link.BlindSpot>();
  const files = new Map(modules.map(({ id, file = id }) => [id, file.replace(/^\0/, "")]));
  for (const { id, options, code, edges } of modules) {
    const file = files.get(id)!;
    if (isOwn(file)) continue;
    const note = (specifier: string): unknown => spots.set(specifier, { file, specifier, reason: "package" });
    // A copy of the runtime has the key under which copies find each other.
    if (!options && code.includes("effc.runtime.")) note(packageName(file));
    for (const { specifier, id: target, isExternal } of edges) {
      if (isOwn(files.get(target) ?? "") || isEffc(target)) {
        if (!options || !isEffc(specifier ?? "")) note(options ? specifier! : packageName(file));
      } else if (isExternal && !isBuiltin(target)) {
        const importer = isAbsolute(file) ? file : `${project.root}/package.json`;
        if (packages.doubtAbout(target, importer, []) === "package") note(target);
      }
    }
  }
  return [...spots.values()];
}

function graphOf({ modules, entries, exports }: Build, blindSpots: Link.BlindSpot[]): Link.Graph {
  const unread = modules.filter(({ options }) => !options);
  const exposed = new Set(unread.flatMap(({ edges }) => edges.map(({ id }) => id)));
  const sources = modules.flatMap(({ id, options, code, edges }): Link.Module[] => {
    const imports = new Map<string, string[]>();
    for (const { specifier = "", id: target } of options ? edges : [])
      imports.set(specifier, [...new Set(imports.get(specifier)).add(target)]);
    return options ? [{ ...options, id, code, imports }] : [];
  });
  return { modules: sources, exposed, entries: exports === "none" ? [] : entries, blindSpots, resolvesPatterns: true };
}

const MAY_EXPORT = /\bexports\b|\bexport\b(?!\s*\{\s*\})/;

export function linkBuild(build: Build): Plans {
  const { project, modules, entries, exports } = build;
  const entryFiles = modules.filter(({ id }) => entries.includes(id)).map(({ id, file = id }) => file);
  const blindSpots = unreadUses(build);
  // Another plugin may put a module of its own in the place of an entry.
  const wrapper = modules.find(({ id, options, code }) => !options && entries.includes(id) && MAY_EXPORT.test(code));
  if (wrapper && exports === "library")
    blindSpots.push({ file: wrapper.id.replace(/^\0|\?.*/gs, ""), reason: "exports" });
  const usesEffc = ({ id, options, code, edges }: BundledModule): boolean =>
    options !== undefined &&
    (edges.some(({ specifier = "" }) => isEffc(specifier)) ||
      (exports === "library" && entries.includes(id) && MAY_EXPORT.test(code)));
  if (blindSpots.length === 0 && !modules.some(usesEffc)) {
    saveBuildReport(project.root, entryFiles, { twins: [], blindSpots });
    return () => "none";
  }
  if (build.isUnlinkable) return () => undefined;
  const { link, warningFor } = load<typeof Link>("./link.cjs");
  const linked = link(graphOf(build, blindSpots));
  saveBuildReport(project.root, entryFiles, linked.report());
  const warning = warningFor(linked.blindSpots, (file) => relative(".", file));
  if (warning) build.warn(`${warning}\nThe build is correct as it is. \`effc explain --build\` lists the twins.`);
  return linked.planOf;
}
