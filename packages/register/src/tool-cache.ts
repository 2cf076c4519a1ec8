// `include` or an enclosure may ask for any package to be compiled, and the compiler's own must not be. A package that
// both use is therefore loaded twice: the compiler's copies are kept in a `require.cache` of their own.
import Module from "node:module";

const internals = Module as unknown as { _cache: Record<string, unknown> };
/** The files that were required before effc/register ran. */
export const before = new Set(Object.keys(internals._cache));
const toolCache = Object.create(null) as Record<string, unknown>;

/** Moves what was loaded to read the config into the compiler's cache. */
export function separateTools(): void {
  for (const file of Object.keys(internals._cache).filter((key) => !before.has(key))) {
    toolCache[file] = internals._cache[file];
    delete internals._cache[file];
  }
}

export const isTool = (): boolean => internals._cache === toolCache;

/** `run`, as part of the compiler. */
export function asTool<Args extends unknown[], Result>(run: (...args: Args) => Result): (...args: Args) => Result {
  return (...args) => {
    const cache = internals._cache;
    internals._cache = toolCache;
    try {
      return run(...args);
    } finally {
      internals._cache = cache;
    }
  };
}
