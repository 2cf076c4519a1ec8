import { readFileSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import { isStackOverflow, parseFile, SourceError, type Pruned } from "@effc/driver";
import { isEffc, isFile, isInside, isSource, resolveSource } from "@effc/project";
import { findInstalled, Packages } from "./packages";
import { reach, type Module } from "./reach";
import { summarise } from "./summarise";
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
}

export interface Pruning {
  of(file: string): Pruned;
  /** Whether the file was analysed, or searched as part of a package. */
  covers(file: string): boolean;
}

/** Styles, data and media hold no code. */
const INERT =
  /\.(json|css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|mp[34]|webm|ogg|wav|txt)(\?.*)?$|\?(raw|url)$/;

const real = (file: string) => (isFile(file) ? realpathSync(file) : file);

/** Keeps what it has read, so that a second analysis of one build costs little. */
export class WholeProgram {
  readonly #packages = new Packages();
  readonly #summaries = new Map<string, { text: Buffer; summary: Summary | undefined }>();

  /** `undefined` for a file that cannot be read; compiling it will say why. */
  #summaryOf(file: string, given: string | Uint8Array | undefined): Summary | undefined {
    if (given === undefined && !isFile(file)) return undefined;
    const text = given === undefined ? readFileSync(file) : Buffer.from(given);
    if (!this.#summaries.get(file)?.text.equals(text)) {
      let summary: Summary | undefined;
      try {
        summary = summarise(parseFile(text, { filename: file }));
      } catch (error) {
        // Babel's scope analysis throws a TypeError at some of TypeScript's merged declarations.
        if (!(error instanceof SourceError || error instanceof TypeError || isStackOverflow(error))) throw error;
      }
      this.#summaries.set(file, { text, summary });
    }
    return this.#summaries.get(file)!.summary;
  }

  analyse({ files, entries = [], exposed = [], texts }: Request): Pruning {
    const modules = new Map<string, Module | undefined>();
    let lostTrack = false;
    let open = false;
    let hasPackages = false;
    const add = (path: string): Module | undefined => {
      const file = real(path);
      if (!modules.has(file)) {
        const summary = this.#summaryOf(file, texts?.get(path) ?? texts?.get(file));
        modules.set(file, summary && { summary, links: new Map() });
      }
      lostTrack ||= !modules.get(file);
      return modules.get(file);
    };

    files.forEach(add);
    const shown = exposed.map(add);
    for (const module of entries.map(add)) {
      const { exports, reexports, exportsCommonJs } = module?.summary ?? {};
      if (exports?.size || reexports?.length || exportsCommonJs) open = true;
      shown.push(module);
    }
    for (const [file, module] of modules) {
      open ||= !!module?.summary.runsUnseen;
      for (const specifier of module?.summary.imports ?? []) {
        if (specifier === "effc" || INERT.test(specifier)) continue;
        if (isEffc(specifier)) open = true;
        else if (isBuiltin(specifier)) lostTrack ||= /^(node:)?(vm|module)$/.test(specifier);
        else {
          const target = resolveSource(specifier, file);
          const linked = target && isSource(target) && add(target);
          if (linked) module!.links.set(specifier, linked);
          else if (target && INERT.test(target)) continue;
          else {
            const folder = target ? undefined : findInstalled(specifier, dirname(file));
            if (!folder) lostTrack = true;
            else open ||= this.#packages.mayUseEffc(folder);
            hasPackages = true;
          }
        }
      }
    }

    const known = [...modules.values()].filter((module) => module !== undefined);
    // Code that was not read may import any file.
    const importable = lostTrack ? known : shown.filter((module) => module !== undefined);
    const reached = reach({ modules: known, exposed: importable, open: open || lostTrack, hasPackages });
    return {
      of(file) {
        const module = modules.get(real(file));
        if (!reached) return "all";
        return module ? [...module.summary.calls.keys()].filter((place) => !reached.get(module)!.has(place)) : [];
      },
      covers: (file) =>
        modules.has(real(file)) || [...this.#packages.searched.keys()].some((folder) => isInside(folder, file)),
    };
  }
}
