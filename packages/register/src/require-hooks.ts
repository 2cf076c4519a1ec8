import Module, { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { isEffc, needsLowering } from "@effc/project";
import { type Loading, mayBeHosted, runHosted } from "./hosted";
import { findImported, findSource, type Sources } from "./sources";
import { asTool, isTool } from "./tool-cache";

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
  const tools = { needs: asTool(sources.needs), compile: asTool(sources.compile) };
  const [find, findTarget] = [asTool(findSource), asTool(findImported)];
  const loadSource = (module: Loading, file: string) => {
    if (isTool() || !tools.needs(file)) return loadJs(module, file);
    const hosts = mayBeHosted(file);
    let compiled = tools.compile(file, !hosts && needsLowering(file));
    // What Node's own `require` of an ES module imports passes no hook, so such a module is made CommonJS.
    if (compiled.format === "module" && hosts) return runHosted(module, file, tools);
    if (compiled.format === "module") compiled = tools.compile(file, true);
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
      const resolved = resolveFilename.call(this, preferred ?? specifier, parent, isMain, options);
      const source = isAbsolute(resolved) ? findTarget(specifier, resolved, importer) : undefined;
      return source ? resolveFilename.call(this, source, parent, isMain, options) : resolved;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
      // Only the message says where a package's `imports` led.
      const [, wanted] = /^Cannot find module '(.*)'$/m.exec((error as Error).message) ?? [];
      const imported = wanted && isAbsolute(wanted) ? findTarget(specifier, wanted, importer) : undefined;
      const found = isEffc(specifier) ? own.resolve(specifier) : (imported ?? find(specifier, importer));
      if (!found) throw error;
      return resolveFilename.call(this, found, parent, isMain, options);
    }
  };
}
