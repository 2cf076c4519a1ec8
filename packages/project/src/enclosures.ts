// Whether a program has enclosures. Only one that does has its packages compiled, so this is found out first, and cheaply.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, extname, join, relative, resolve } from "node:path";
import { UsageError } from "./check";
import type { EnclosureConfig } from "./config";
import { findPackage, isFile, isSource } from "./files";
import { load } from "./lazy";
import { findInstalled } from "./packages";
import { policiesBeside, policiesOf } from "./policies";
import { layOver, type Project } from "./project";
import { isEffc, isRelative, resolveSource } from "./resolve";

/** All that the step for enclosures needs to know of a project. JSON only. */
export interface EnclosurePlan extends Required<Omit<EnclosureConfig, "always" | "unconfined">> {
  root: string;
  /** The packages that may run with no policy. */
  unconfined: string[];
  /** A bundle holds no path of the machine that built it. */
  bundled: boolean;
  /** Changes when the packages or their dependencies do. */
  stamp: string;
}

const ENTRY = "effc/enclosure";

/** Found by pattern, so a few too many: one in a comment counts. */
export const specifiersIn = (text: string): string[] =>
  [...text.matchAll(/\b(?:from|import|require)\s*\(?\s*["'`]([^"'`\n]+)["'`]/g)].map((match) => match[1]);

const isPage = (file: string): boolean => file.endsWith(".html");

/** A page or a component has imports too. */
const isFollowed = (file: string): boolean => isSource(file) || /\.(html|vue|svelte|astro|mdx)$/.test(file);

const scriptsIn = (page: string): string[] =>
  [...page.matchAll(/<script\b[^>]*\bsrc=["']?([^"'\s>:]+)["'\s>]/g)].map(([, path]) => path);

const loadsByComputedName = (text: string): boolean =>
  /\b(import|require)\s*\(\s*([^"'\s)]|["'][^"'\n]*["']\s*\+)|import\.meta\.glob/.test(text);

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return []; // It cannot be read, so nothing in it can be loaded.
  }
}

/** A folder with a config of its own is another project. */
export function* sourcesUnder(folder: string, isTop = true): Generator<string> {
  const entries = entriesOf(folder);
  if (!isTop && entries.some(({ name }) => name.startsWith("effc.config."))) return;
  for (const entry of entries) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    if (entry.isDirectory()) yield* sourcesUnder(join(folder, entry.name), false);
    else if (entry.isFile() && isSource(entry.name)) yield join(folder, entry.name);
  }
}

/** The folder of the package that `specifier` means, if that package may declare enclosures of its own. */
function effcUser(specifier: string, importer: string): string | undefined {
  const folder = findInstalled(specifier, dirname(importer));
  const { dependencies, peerDependencies } = (folder && findPackage(folder)?.manifest) || {};
  return dependencies?.effc || peerDependencies?.effc ? folder : undefined;
}

export interface Scan {
  mentionsEnclosure: boolean;
  /** The files that the imports lead to, and those nearby. */
  files: Set<string>;
  /** Each import of something that is not one of the project's files, with the file that has it. */
  imports: [specifier: string, importer: string][];
}

/** Follows the imports from `entries`. Where those do not tell all, it reads the files nearby as well. */
export function scanProgram({ root, configFile }: Project, entries: string[]): Scan {
  const files = new Set(entries.filter((entry) => isFile(entry) && !/[\\/]node_modules[\\/]/.test(entry)));
  const scan: Scan = { mentionsEnclosure: false, files, imports: [] };
  const hasPage = entries.some(isPage);
  const folders = new Set<string>();
  const resolved = new Set<string>();
  const addFolder = (folder: string | undefined): void => {
    if (folder === undefined || folders.has(folder)) return;
    folders.add(folder);
    for (const file of sourcesUnder(folder)) files.add(file);
  };
  // A file outside any project is no reason to read a whole home folder.
  const addNear = (folder: string): void =>
    addFolder(configFile || isFile(join(root, "package.json")) ? folder : undefined);
  if (files.size < Math.max(entries.length, 1)) addNear(root);
  for (const file of files) {
    const text = readFileSync(file, "utf8");
    if (loadsByComputedName(text)) addNear(dirname(file));
    for (const path of isPage(file) ? scriptsIn(text) : []) {
      const script = join(path.startsWith("/") ? root : dirname(file), path);
      if (isFile(script)) files.add(script);
      else addNear(root);
    }
    for (const specifier of new Set(specifiersIn(text))) {
      scan.mentionsEnclosure ||= specifier === ENTRY;
      const key = [dirname(file), extname(file), specifier].join("\n");
      if (isBuiltin(specifier) || isEffc(specifier) || resolved.has(key)) continue;
      resolved.add(key);
      const source = resolveSource(specifier, file);
      if (source && isFollowed(source)) files.add(source);
      else if (specifier.startsWith("#")) addNear(root);
      else if (!source && !isRelative(specifier)) {
        scan.imports.push([specifier, file]);
        addFolder(effcUser(specifier, file));
        // It may be a bundler's alias for one of the project's files.
        if (hasPage && !findInstalled(specifier, dirname(file))) addNear(root);
      }
    }
  }
  return scan;
}

/** The settings of a config beside one of `files`, for a launcher or a bundler that starts outside its folder. */
function borrowedFrom(files: Set<string>, project: Project): Project | undefined {
  for (const file of files) {
    const { configFile, config } = policiesBeside(project, file) ?? {};
    if (configFile) return { root: dirname(configFile), configFile, config: layOver(config!, project.config) };
  }
  return undefined;
}

function planFor({ root, config, configFile }: Project, bundled: boolean, audited: string[]): EnclosurePlan {
  type Planner = {
    planEnclosures(root: string, config: EnclosureConfig, bundled: boolean, origin: string): EnclosurePlan;
  };
  const { enclosure = {} } = config;
  const packages = { ...Object.fromEntries(audited.map((name) => [name, {}])), ...enclosure.packages };
  const settings = audited.length > 0 ? { ...enclosure, packages, unconfined: false } : enclosure;
  try {
    return load<Planner>("./enclosure-plan.cjs").planEnclosures(root, settings, bundled, configFile ?? "effc");
  } catch (error) {
    // The planner has the CommonJS copy of the class.
    throw (error as UsageError).code === "EFFC_USAGE" ? new UsageError((error as Error).message) : error;
  }
}

/**
 * `project`, with a plan if the program that starts at `entries` has enclosures. With no entries, any of the project's
 * files may be part of it. `audited` are packages to confine as well as those of the config.
 */
export function withEnclosures(project: Project, entries: string[], bundled: boolean, audited: string[] = []): Project {
  const { root, config } = project;
  const planned = (from: Project): Project => ({ ...project, enclosures: planFor(from, bundled, audited) });
  if (policiesOf(config).length > 0) return planned(project);
  const starts = entries.map((entry) =>
    isFile(resolve(root, entry))
      ? resolve(root, entry)
      : (resolveSource(`./${relative(root, resolve(root, entry))}`, join(root, "index.ts")) ?? entry),
  );
  const { files, mentionsEnclosure } = scanProgram(project, starts);
  const borrowed = project.blindHost ? undefined : borrowedFrom(files, project);
  if (borrowed) return planned(borrowed);
  if (mentionsEnclosure || audited.length > 0 || config.enclosure?.always === true) return planned(project);
  // Settings that are not needed are checked all the same.
  if (config.enclosure) planned(project);
  return project;
}
