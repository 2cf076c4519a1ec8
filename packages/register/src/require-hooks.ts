import Module, { createRequire } from "node:module";
import { isEffc, needsLowering } from "@effc/project";
import { findSource, type Sources } from "./sources";
import { asTool, isTool } from "./tool-cache";

interface Loading extends Module {
  _compile(code: string, filename: string, format?: string): void;
}

/** Node 20 has no public hook for `require`. These are the ones that every such tool shares. */
const internals = Module as unknown as {
  _extensions: Record<string, (module: Loading, file: string) => void>;
  _resolveFilename(
    specifier: string,
    parent: Module | undefined,
    isMain: boolean,
    options?: { paths?: string[] },
  ): string;
};

export function hookRequire(sources: Sources): void {
  const loadJs = internals._extensions[".js"];
  const [needs, compile, find] = [asTool(sources.needs), asTool(sources.compile), asTool(findSource)];
  const loadSource = (module: Loading, file: string) => {
    if (isTool() || !needs(file)) return loadJs(module, file);
    // What Node's own `require` of an ES module imports passes no hook, so such a module is made CommonJS.
    let compiled = compile(file, needsLowering(file));
    if (compiled.format === "module") compiled = compile(file, true);
    return compiled.code === undefined ? loadJs(module, file) : module._compile(compiled.code, file, "commonjs");
  };
  internals._extensions[".js"] = loadSource;
  // Tools list these keys to learn which files to look for, and should find what they found before.
  for (const extension of [".ts", ".tsx", ".cts", ".mts", ".jsx"]) {
    Object.defineProperty(internals._extensions, extension, { value: loadSource, writable: true, configurable: true });
  }

  const resolveFilename = internals._resolveFilename;
  const own = createRequire(import.meta.url);
  internals._resolveFilename = function (specifier, parent, isMain, options) {
    const importer = options?.paths ? undefined : parent?.filename;
    const preferred = importer && needsLowering(importer) ? find(specifier, importer) : undefined;
    try {
      return resolveFilename.call(this, preferred ?? specifier, parent, isMain, options);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
      const found = isEffc(specifier) ? own.resolve(specifier) : find(specifier, importer);
      if (!found) throw error;
      return resolveFilename.call(this, found, parent, isMain, options);
    }
  };
}
