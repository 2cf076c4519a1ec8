// The steps of pruning: find the program's files, ask whether it can have a control clause, and if so follow its values.
import { readFileSync } from "node:fs";
import { isStackOverflow, type Parsed, parseFile, SourceError, type Pruned } from "@effc/driver";
import { isFile, isInside } from "@effc/project";
import { describeBlindSpots } from "./blind-spots";
import { mayHaveControl } from "./control";
import { factsOf } from "./facts/file";
import type { Facts } from "./facts/model";
import { spareTwins } from "./flow/twins";
import { Packages } from "./packages";
import { findProgram, type Module, type Program, real, type Request } from "./program";
import { summarise } from "./summarise";
import type { Summary } from "./summary";

export interface Pruning {
  of(file: string): Pruned;
  /** Whether the file was analysed, or searched as part of a package. */
  covers(file: string): boolean;
  /** What the user should know, if code that is out of sight keeps twins. `shown` writes a path. */
  warning(shown: (file: string) => string): string | undefined;
}

interface Source {
  text: Buffer;
  summary: Summary | undefined;
  facts?: Facts;
}

/** `undefined` for a file that cannot be read; compiling it will say why. */
function examine<T>(filename: string, text: Buffer, read: (parsed: Parsed, filename: string) => T): T | undefined {
  try {
    return read(parseFile(text, { filename }), filename);
  } catch (error) {
    // Babel's scope analysis throws a TypeError at some of TypeScript's merged declarations.
    if (error instanceof SourceError || error instanceof TypeError || isStackOverflow(error)) return undefined;
    throw error;
  }
}

/** Keeps what it has read, so that a second analysis of one build costs little. */
export class WholeProgram {
  readonly #packages = new Packages();
  readonly #sources = new Map<string, Source>();

  #summaryOf(file: string, given: string | Uint8Array | undefined): Summary | undefined {
    if (given === undefined && !isFile(file)) return undefined;
    const text = given === undefined ? readFileSync(file) : Buffer.from(given);
    if (!this.#sources.get(file)?.text.equals(text))
      this.#sources.set(file, { text, summary: examine(file, text, summarise) });
    return this.#sources.get(file)!.summary;
  }

  /** The functions of each module that need no twin, or `undefined` if none needs one. */
  #spare(program: Program): Map<Module, string[]> | undefined {
    if (!mayHaveControl(program)) return undefined;
    const facts = new Map<Module, Facts>();
    for (const module of program.modules) {
      const { file } = module;
      const source = this.#sources.get(file)!;
      source.facts ??= examine(file, source.text, factsOf);
      const line = source.facts?.patchesPrototype;
      if (source.facts && !line) facts.set(module, source.facts);
      else program.blindSpots.push({ file, line, reason: line ? "prototype" : "unreadable" });
    }
    return facts.size === program.modules.length ? spareTwins(program, facts) : new Map();
  }

  analyse(request: Request): Pruning {
    const program = findProgram(request, this.#packages, (file, text) => this.#summaryOf(file, text));
    const modules = new Map(program.modules.map((module) => [module.file, module]));
    const spare = this.#spare(program);
    return {
      of: (file) => (spare ? (spare.get(modules.get(real(file))!) ?? []) : "all"),
      covers: (file) => modules.has(real(file)) || [...program.searched].some((folder) => isInside(folder, file)),
      warning: (shown) => describeBlindSpots(program.blindSpots, shown),
    };
  }
}
