// Vitest's coverage with the provider `v8`. V8 takes a function and its twin for two functions, so a covered file counts
// its own blocks, and the provider is handed the file and the report that it would have had without effc.
import type { Profiler } from "node:inspector";
import { fileURLToPath } from "node:url";
import { UsageError } from "@effc/project";
import { driver, type Options } from "./module";

interface Source {
  code: string;
  map: object;
}

/** Vitest has no hook between V8's report and its own, so these methods of its provider are wrapped. */
interface Provider {
  name: string;
  isIncluded?(file: string): boolean;
  getSources?(url: string, transform: () => Promise<Source>, functions: Profiler.FunctionCoverage[]): Promise<Source>;
  remapCoverage?(url: string, offset: number, source: Source, functions: Profiler.FunctionCoverage[]): Promise<unknown>;
}

export interface Vitest {
  initCoverageProvider(): Promise<Provider | null | undefined>;
}

export class V8Coverage {
  readonly #plain = new Map<string, Source & { options: Options }>();
  #provider: Provider | undefined;

  attachTo(vitest: Vitest): void {
    const { initCoverageProvider } = vitest;
    vitest.initCoverageProvider = async () => {
      const provider = await initCoverageProvider.call(vitest);
      if (provider?.name === "v8") this.#correct(provider);
      return provider;
    };
  }

  #correct(provider: Provider): void {
    const { remapCoverage, getSources } = provider;
    if (!remapCoverage || !getSources)
      throw new UsageError(
        'effc cannot correct V8\'s coverage in this Vitest. Use Vitest 3.2 or later, or provider: "istanbul".',
      );
    this.#provider = provider;
    provider.remapCoverage = async (url, offset, source, measured) => {
      const plain = this.#plain.get(url.startsWith("file:") ? fileURLToPath(url) : url);
      if (!plain) return remapCoverage.call(provider, url, offset, source, measured);
      const functions = driver().plainCoverage(driver().parseFile(plain.code, plain.options), measured);
      const given = await getSources.call(
        provider,
        url,
        async () => ({ code: plain.code, map: { ...plain.map } }),
        functions,
      );
      return remapCoverage.call(provider, url, 0, given, functions);
    };
  }

  /** Whether the file is to count its blocks. If so, it is remembered as it is now. */
  covers(code: string, options: Options, map: () => object): boolean {
    if (!this.#provider || this.#provider.isIncluded?.(options.filename) === false) return false;
    this.#plain.set(options.filename, { code, map: map(), options });
    return true;
  }
}
