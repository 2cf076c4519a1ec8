// Vitest's coverage with the provider `v8`. V8 takes a function and its twin for two functions, so a covered file counts
// its own blocks, and the provider is handed the file and the report that it would have had without effc.
import type { Profiler } from "node:inspector";
import { fileURLToPath } from "node:url";
import { driver, type Options } from "./module";

interface Source {
  code: string;
  map: object;
}

type Report = Profiler.FunctionCoverage[];
type Remap = (url: string, offset: number, source: unknown, functions: Report) => Promise<unknown>;

/** Vitest has no hook between V8's report and its own, so a method of its provider is wrapped. */
interface Provider {
  name: string;
  getSources?(url: string, ...rest: unknown[]): Promise<unknown>;
  isIncluded?(file: string): boolean;
  remapCoverage?: Remap;
  /** The same two, in Vitest 3. */
  testExclude?: { shouldInstrument(file: string): boolean };
  v8ToIstanbul?: Remap;
}

const UNCORRECTED =
  "With effc, V8 takes each twin for code that did not run. Use Vitest 3.2 or later, or the provider `istanbul`.";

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
    const method = provider.remapCoverage ? "remapCoverage" : "v8ToIstanbul";
    const remap = provider[method]?.bind(provider);
    if (!remap || !provider.getSources) return process.emitWarning(UNCORRECTED, { code: "EFFC_COVERAGE" });
    this.#provider = provider;
    provider[method] = async (url, offset, source, measured) => {
      const plain = this.#plain.get(url.startsWith("file:") ? fileURLToPath(url) : url);
      if (!plain) return remap(url, offset, source, measured);
      const functions = driver().plainCoverage(driver().parseFile(plain.code, plain.options), measured);
      const transform = async (): Promise<Source> => ({ code: plain.code, map: { ...plain.map } });
      const cached = method === "v8ToIstanbul" ? [new Map()] : [];
      return remap(url, 0, await provider.getSources!(url, ...cached, transform, functions), functions);
    };
  }

  /** Whether the file is to count its blocks. If so, it is remembered as it is now. */
  covers(code: string, options: Options, map: () => object): boolean {
    const [provider, file] = [this.#provider, options.filename];
    if (!provider || !(provider.isIncluded?.(file) ?? provider.testExclude?.shouldInstrument(file))) return false;
    this.#plain.set(file, { code, map: map(), options });
    return true;
  }
}
