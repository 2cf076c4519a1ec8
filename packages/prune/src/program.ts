// Finds the files of a program from their imports, and notes what stays out of sight.
import { realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { isEffc, isFile, isInside, isRelative, isSource, resolveSource } from "@effc/project";
import type { BlindSpot } from "./blind-spots";
import { entryPoints, filesAt, ownPackage, privateImports, swapsFiles } from "./entry-points";
import { findInstalled, installedIn, type Packages } from "./packages";
import type { Summary } from "./summary";

export interface Request {
  /** Files of the program. What they import is found from them. */
  files: string[];
  /** Entries of a bundle: if one exports anything, it is a library, and its users may install control handlers. */
  entries?: string[];
  /** Files that are loaded in a way that the analysis does not see. */
  exposed?: string[];
  /** Texts to take in place of what is on disk. */
  texts?: Map<string, string | Uint8Array>;
  /** Whether a package's file is compiled, and so worth reading. By default, those of a package that has one of `files`. */
  compiles?: (file: string) => boolean;
  /** Whether the host may have loaded something else in the place of this file. */
  mayBeReplaced?: (file: string) => boolean;
}

export interface Module {
  file: string;
  summary: Summary;
  /** The modules that each specifier may mean. `undefined`, like a missing specifier, is one that was not read. */
  links: Map<string, (Module | undefined)[]>;
  /** It is part of an installed package that knows nothing of effc, so nothing that it loads installs a handler. */
  isBystander: boolean;
}

export interface Program {
  modules: Module[];
  /** Code that is out of sight may import these. */
  exposed: Set<Module>;
  /** Code that is out of sight may install a control handler. */
  open: boolean;
  /** It imports packages, which might hand over any object. */
  hasPackages: boolean;
  /** The folders of the packages whose every file is accounted for, whether or not it was read. */
  searched: Set<string>;
  blindSpots: BlindSpot[];
}

/** Styles, data and media hold no code, and a native addon cannot use effc. */
const INERT =
  /\.(json|node|css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|mp[34]|webm|ogg|wav|txt)(\?.*)?$|\?(raw|url)$/;

export const real = (file: string): string => (isFile(file) ? realpathSync(file) : file);

type Read = (file: string, text: string | Uint8Array | undefined) => Summary | undefined;

class Finder {
  readonly #modules = new Map<string, Module | undefined>();
  readonly #program: Program = {
    ...{ modules: [], exposed: new Set(), open: false },
    ...{ hasPackages: false, searched: new Set(), blindSpots: [] },
  };
  /** Unread code may import any file of these packages. */
  readonly #shared = new Set<string>();
  /** The packages that were found by name. One that is linked is not in a node_modules folder. */
  readonly #named = new Set<string>();
  /** Unread code may import any file at all. */
  #lostTrack = false;
  readonly #compiles: (file: string) => boolean;

  constructor(
    readonly request: Request,
    readonly packages: Packages,
    readonly read: Read,
  ) {
    const named = new Set(request.files.map((file) => installedIn(real(file))));
    this.#compiles = request.compiles ?? ((file) => !installedIn(file) || named.has(installedIn(file)));
  }

  #packageOf(file: string): string | undefined {
    return installedIn(file) ?? [...this.#named].find((folder) => isInside(folder, file));
  }

  #isBystander(folder: string | undefined): boolean {
    return folder !== undefined && !this.packages.mayUseEffc(folder);
  }

  #share(folder: string): void {
    for (const shared of this.packages.withDependencies(folder)) {
      this.#shared.add(shared);
      if (this.#isBystander(shared)) this.#program.searched.add(shared);
    }
  }

  /** `spot.file` runs code that cannot be read. */
  #lose(spot: BlindSpot): undefined {
    const folder = this.#packageOf(spot.file);
    if (this.#isBystander(folder)) this.#share(folder!);
    else {
      this.#lostTrack = true;
      this.#program.blindSpots.push(spot);
    }
  }

  #add(path: string): Module | undefined {
    const file = real(path);
    if (this.#modules.has(file)) return this.#modules.get(file);
    const { texts } = this.request;
    const summary = this.read(file, texts?.get(path) ?? texts?.get(file));
    const folder = this.#packageOf(file);
    const module = summary && { file, summary, links: new Map(), isBystander: this.#isBystander(folder) };
    this.#modules.set(file, module);
    if (module) this.#program.modules.push(module);
    else this.#lose({ file, reason: "unreadable" });
    this.#program.hasPackages ||= folder !== undefined;
    return module;
  }

  #addFiles(files: string[], spot: Omit<BlindSpot, "reason">): (Module | undefined)[] {
    if (files.length === 0) return [this.#lose({ ...spot, reason: "unresolved" })];
    const found = [...new Set(files)].map((file) => {
      if (isSource(file)) return this.#add(file);
      return INERT.test(file) ? undefined : this.#lose({ ...spot, reason: "foreign" });
    });
    return files.every((file) => this.request.mayBeReplaced?.(real(file))) ? [...found, undefined] : found;
  }

  #resolve(specifier: string, from: string, spot: Omit<BlindSpot, "reason">): (Module | undefined)[] {
    if (isBuiltin(specifier))
      return [/^(node:)?(vm|module)$/.test(specifier) ? this.#lose({ ...spot, reason: "loader" }) : undefined];
    if (INERT.test(specifier) && !isSource(resolveSource(specifier, from) ?? "")) return [undefined];
    if (isRelative(specifier)) return this.#addFiles(filesAt(specifier, from), spot);
    const aliased = resolveSource(specifier, from);
    if (aliased) return this.#addFiles([aliased], spot);
    if (specifier.startsWith("#")) {
      const mapped = privateImports(specifier, from);
      const targets = mapped.specifiers.filter((target) => !target.startsWith("#") && !isEffc(target));
      if (targets.length === 0 || targets.length < mapped.specifiers.length) return this.#addFiles([], spot);
      return targets.flatMap((target) => this.#resolve(target, mapped.from, spot));
    }
    const own = ownPackage(specifier, from);
    if (own) return this.#addFiles(entryPoints(specifier, own), spot);
    const folder = findInstalled(specifier, dirname(from));
    // A package's optional dependency may be missing.
    if (!folder) return this.#isBystander(this.#packageOf(from)) ? [undefined] : this.#addFiles([], spot);
    this.#named.add(folder);
    this.#program.hasPackages = true;
    const files = entryPoints(specifier, folder);
    if (files.some((file) => isSource(file) && this.#compiles(file))) return this.#addFiles(files, spot);

    this.#share(folder);
    for (const searched of this.packages.withDependencies(folder)) this.#program.searched.add(searched);
    if (this.packages.mayUseEffc(folder)) {
      this.#program.open = true;
      this.#program.blindSpots.push({ ...spot, reason: "package" });
    }
    return [undefined];
  }

  #link(module: Module): void {
    const { file, summary, links } = module;
    const folder = this.#packageOf(file);
    if (summary.runsUnseen) this.#lose({ file, line: summary.runsUnseen.line, reason: summary.runsUnseen.by });
    if (summary.isCompiled) this.#lose({ file, reason: "compiled" });
    const isSwapped = folder !== undefined && swapsFiles(folder);
    if (isSwapped) this.#share(folder);
    for (const [specifier, line] of summary.imports) {
      if (isEffc(specifier)) this.#program.open ||= specifier !== "effc" && specifier !== "effc/std";
      else links.set(specifier, this.#resolve(specifier, file, { file, line, specifier }));
      if (isSwapped) links.get(specifier)?.push(undefined);
    }
  }

  find(): Program {
    const program = this.#program;
    const { files, entries = [], exposed = [] } = this.request;
    for (const file of files) this.#add(file);
    const shown = new Set([...exposed, ...entries].map((file) => this.#add(file)));
    for (const entry of entries) {
      const { exports, reexports, exportsCommonJs } = this.#add(entry)?.summary ?? {};
      if (exports?.size || reexports?.length || exportsCommonJs) program.open = true;
    }
    for (const module of program.modules) this.#link(module);

    // JSX imports its runtime from some package or folder without a word in the source.
    if (program.modules.some(({ summary }) => summary.hasJsx)) {
      for (const folder of this.#named) this.#share(folder);
      for (const module of program.modules) if (/\bjsx-(dev-)?runtime\b/.test(module.file)) shown.add(module);
    }
    // An input that no other imports may be loaded by its path, as a plugin is.
    const imported = new Set(program.modules.flatMap(({ links }) => [...links.values()].flat()));
    for (const file of files) if (!imported.has(this.#add(file))) shown.add(this.#add(file));

    const isShared = ({ file }: Module): boolean => [...this.#shared].some((folder) => isInside(folder, file));
    const isExposed = (module: Module): boolean => this.#lostTrack || shown.has(module) || isShared(module);
    return { ...program, exposed: new Set(program.modules.filter(isExposed)), open: program.open || this.#lostTrack };
  }
}

export const findProgram = (request: Request, packages: Packages, read: Read): Program =>
  new Finder(request, packages, read).find();
