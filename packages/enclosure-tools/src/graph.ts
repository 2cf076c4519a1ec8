// The packages of a project: where each is, which one a file or an import belongs to, and what it depends on.
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  findPackage,
  isEffc,
  isFile,
  isFolder,
  isInside,
  isRelative,
  isSource,
  type Manifest,
  readJson,
} from "@effc/project";
import { resolveSource, sourcesUnder, specifiersIn, toPosix, upwards } from "@effc/project";

export interface Package {
  name: string;
  folder: string;
  /** "linked" is installed through a link, as a workspace is. "named" is a folder that the config names. */
  kind: "main" | "named" | "linked" | "installed";
}

/** Where an import leads. */
export type Origin = Package | "builtin" | "effc";

function real(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function manifestIn(folder: string): Manifest {
  try {
    return isFile(join(folder, "package.json"))
      ? ((readJson(join(folder, "package.json")) as Manifest | null) ?? {})
      : {};
  } catch {
    return {}; // Node reports it, if the package is ever loaded.
  }
}

const list = (folder: string): string[] =>
  isFolder(folder) ? readdirSync(folder).filter((name) => !name.startsWith(".")) : [];

export class Graph {
  readonly main: Package;
  readonly named: Package[];
  readonly #byFolder = new Map<string, Package>();
  readonly #direct = new Map<Package, Package[]>();

  constructor(root: string, folders: Readonly<Record<string, string>>) {
    const folder = real(root);
    this.named = Object.entries(folders).map(([name, path]) => ({
      name,
      folder: real(resolve(root, path)),
      kind: "named",
    }));
    this.named.sort((a, b) => b.folder.length - a.folder.length);
    const { name } = findPackage(folder)?.manifest ?? {};
    const isTaken = !name || name === "effc" || Object.hasOwn(folders, name) || this.#find(name, folder) !== undefined;
    this.main = { name: isTaken ? "main" : name, folder, kind: "main" };
    // A linked package is known by the name of its link, and its own files do not show that.
    for (const installed of this.installedNames()) this.installed(installed);
  }

  /** What can be imported by name from the project's folder: the nearest node_modules, and what is declared. */
  installedNames(): string[] {
    const nearest = [...upwards(this.main.folder)].map((folder) => join(folder, "node_modules"));
    const modules = nearest.find((folder) => list(folder).length > 0) ?? nearest[0];
    const names = list(modules).flatMap((name) =>
      name[0] === "@" ? list(join(modules, name)).map((part) => `${name}/${part}`) : name,
    );
    return [...new Set([...names, ...declaredBy(manifestIn(this.main.folder))])].filter((name) => name !== "effc");
  }

  /** The package that `name` means in `folder`, if it is installed. */
  installed(name: string, folder = this.main.folder): Package | undefined {
    const found = this.#find(name, folder);
    return found === undefined ? undefined : (this.#inModules(found) ?? this.#at(found, name, "linked"));
  }

  packageOf(path: string): Package {
    const file = real(path);
    const installed = this.#inModules(file);
    const named = this.named.find(({ folder }) => isInside(folder, file));
    if (installed || named) return (installed ?? named)!;
    for (const folder of upwards(file)) {
      if (isInside(folder, this.main.folder)) break;
      if (this.#byFolder.has(folder)) return this.#byFolder.get(folder)!;
    }
    const outside = isInside(this.main.folder, file) ? undefined : findPackage(dirname(file));
    const isOther = outside?.manifest.name && !isInside(outside.folder, this.main.folder);
    return isOther ? this.#at(outside.folder, outside.manifest.name!, "linked") : this.main;
  }

  originOf(specifier: string, importer: string): Origin {
    if (isBuiltin(specifier)) return "builtin";
    if (isEffc(specifier) && !specifier.includes("..")) return "effc";
    const own = this.packageOf(importer);
    const path = specifier.replace(/(?!^)[?#].*$/s, "");
    const source = resolveSource(path, importer);
    if (source) return this.packageOf(source);
    if (isRelative(path) || /^(\/|file:)/.test(path)) return this.packageOf(fileOf(path, importer));
    const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(path)!;
    if (name.startsWith("#")) return this.#mapped(path, importer, own);
    const found = this.installed(name, dirname(importer));
    if (found) return rest ? this.packageOf(fileOf(`.${rest}`, join(found.folder, "index.js"))) : found;
    // A bundler's alias, the package's own name, or an optional package that is not installed.
    return own;
  }

  /** What a package declares, and not what it imports: or it could have any package for the asking. */
  dependenciesOf(from: Package): Package[] {
    let direct = this.#direct.get(from);
    if (direct) return direct;
    const declared = declaredBy(manifestIn(from.folder));
    const origins =
      from.kind === "named" ? this.#importedBy(from) : declared.map((name) => this.installed(name, from.folder));
    direct = [...new Set(origins)].filter(
      (origin): origin is Package => typeof origin === "object" && origin.name !== "effc",
    );
    this.#direct.set(from, (direct = direct.filter((origin) => origin !== from && origin !== this.main)));
    return direct;
  }

  /** Its transitive dependencies. */
  closureOf(from: Package): Package[] {
    const found = new Set([from]);
    for (const next of found) for (const dependency of this.dependenciesOf(next)) found.add(dependency);
    return [...found].slice(1);
  }

  /** A folder has no manifest, so its imports stand for one. */
  #importedBy({ folder }: Package): Origin[] {
    const files = isFolder(folder) ? [...sourcesUnder(folder)] : [folder].filter(isSource);
    return files.flatMap((file) =>
      specifiersIn(readFileSync(file, "utf8")).map((specifier) => this.originOf(specifier, file)),
    );
  }

  /** A `#name` from the `imports` of a manifest, which may lead to any package. */
  #mapped(specifier: string, importer: string, own: Package): Origin {
    const targets = (value: unknown): string[] =>
      typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(targets);
    const { imports = {} } = (findPackage(dirname(importer))?.manifest ?? {}) as { imports?: Record<string, unknown> };
    const others = targets(imports[specifier]).filter((target) => !isRelative(target) && !target.startsWith("#"));
    if (others.length > 0) return this.originOf(others[0], importer);
    try {
      const file = createRequire(importer).resolve(specifier);
      return isBuiltin(file) ? "builtin" : this.packageOf(file);
    } catch {
      return own;
    }
  }

  #find(name: string, from: string): string | undefined {
    const found = [...upwards(from)].map((folder) => join(folder, "node_modules", name)).find(isFolder);
    return found && real(found);
  }

  /** Named by its folder, since a manifest can claim any name. */
  #inModules(path: string): Package | undefined {
    const base = isInside(this.main.folder, path) ? this.main.folder : undefined;
    const [route, name] =
      /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)/s.exec(toPosix(base ? relative(base, path) : path)) ?? [];
    return route === undefined ? undefined : this.#at(resolve(base ?? "", route), name, "installed");
  }

  #at(folder: string, name: string, kind: Package["kind"]): Package {
    if (folder === this.main.folder) return this.main;
    const named = this.named.find((each) => each.folder === folder);
    // An installed package must not pass for the project.
    const unique = name === "main" || name === this.main.name ? `node_modules/${name}` : name;
    if (!this.#byFolder.has(folder)) this.#byFolder.set(folder, named ?? { name: unique, folder, kind });
    return this.#byFolder.get(folder)!;
  }
}

function declaredBy(manifest: Manifest & { peerDependenciesMeta?: object }): string[] {
  const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } = manifest;
  return Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies, ...peerDependenciesMeta });
}

/** An import is a URL, in which `%2e%2e` goes up a folder too. */
function fileOf(specifier: string, importer: string): string {
  try {
    return fileURLToPath(new URL(specifier, pathToFileURL(importer)));
  } catch {
    return resolve(dirname(importer), specifier);
  }
}
