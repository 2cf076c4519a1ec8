import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import type picomatch from "picomatch";
import type { Config } from "./config";
import { isInside, toPosix } from "./files";
import { installFolder, load } from "./lazy";
import type { Project } from "./project";

interface Place {
  absolute: string;
  fromRoot: string;
  /** The installed package that holds the file. */
  packageName: string | undefined;
}

interface Pattern {
  /** Whether it speaks of installed packages, and not of the project's own sources. */
  installed: boolean;
  matches: (place: Place) => boolean;
}

const PACKAGE_NAME = /^(@[\w.~-]+\/([\w.~-]+|\*)|\w[\w.~-]*)$/;

const isPackageName = (written: string, root: string): boolean =>
  PACKAGE_NAME.test(written) && !existsSync(resolve(root, written));

/** The packages that `include` names. One may be a whole scope, as `@scope/*`. */
export const includedPackages = ({ root, config }: Project): string[] =>
  [config.include ?? []].flat().filter((item): item is string => typeof item === "string" && isPackageName(item, root));

function toPattern(written: string | RegExp, root: string): Pattern {
  if (typeof written !== "string") {
    const installed = written.source.includes("node_modules");
    return { installed, matches: ({ absolute }) => absolute.search(written) >= 0 };
  }
  if (isPackageName(written, root)) {
    const scope = written.endsWith("*") && written.slice(0, -1);
    return {
      installed: true,
      matches: ({ packageName }) => packageName === written || (!!scope && !!packageName?.startsWith(scope)),
    };
  }
  const glob = toPosix(isAbsolute(written) ? relative(root, written) : written).replace(/^\.(\/|$)|\/$/g, "") || "**";
  const anywhere = glob.includes("/") || !glob.includes("*") ? [] : [`**/${glob}`];
  const isMatch = load<typeof picomatch>("picomatch")([glob, `${glob}/**`, ...anywhere], { dot: true });
  return {
    installed: glob.includes("node_modules"),
    matches: ({ fromRoot }) =>
      isMatch(fromRoot) || (glob.startsWith("**") && isMatch(fromRoot.replace(/^(\.\.\/)+/, ""))),
  };
}

function createFilter({ root, config }: Project): (file: string) => boolean {
  const toPatterns = (written: Config["include"]) => [written ?? []].flat().map((item) => toPattern(item, root));
  const include = toPatterns(config.include);
  const exclude = toPatterns(config.exclude);
  const packages = include.filter(({ installed }) => installed);
  const sources = include.filter(({ installed }) => !installed);
  return (file) => {
    if (isInside(installFolder, file)) return false;
    const fromRoot = toPosix(relative(root, file));
    const packageName = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)/s.exec(fromRoot)?.[1];
    const matching = ({ matches }: Pattern) => matches({ absolute: toPosix(file), fromRoot, packageName });
    if (packageName === "effc" || exclude.some(matching)) return false;
    return packageName ? packages.some(matching) : sources.length === 0 || sources.some(matching);
  };
}

const filters = new WeakMap<Project, (file: string) => boolean>();

/** Whether `include` and `exclude` let this file, given by its absolute path, be compiled. */
export function compiles(project: Project, file: string): boolean {
  if (!filters.has(project)) filters.set(project, createFilter(project));
  return filters.get(project)!(file);
}
