// `require` of an ES module that effc compiles. The module runs as CommonJS, and this gives its imports, its
// `import.meta` and its exports the meaning that they have under Node's own `require`.
import { readFileSync } from "node:fs";
import Module from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isModuleNamespaceObject } from "node:util/types";
import type { HostedModule } from "@effc/driver";
import { declaredFormat, isEffc, isFile, isSource } from "@effc/project";
import type { Sources } from "./sources";

export interface Loading extends Module {
  _compile(code: string, filename: string, format?: string): void;
}

type Exports = Record<string | symbol, unknown>;

/** The exports of each hosted module, from before it runs, for the sake of cycles. */
const namespaces = new WeakMap<Module, Exports>();

/** Unless something marks TypeScript as a module, `require` takes it for what tsc would make of it. */
export function mayBeHosted(file: string): boolean {
  if (!(process.features as { require_module?: boolean }).require_module) return false;
  const isUnmarked = /\.(ts|[jt]sx)$/.test(file) && declaredFormat(file) !== "module";
  return !isUnmarked || readFileSync(file, "utf8").includes("import.meta");
}

let helpers = 0;

/** The export `value` of a real ES module that is made of `code`, and is taken to lie beside `file`. */
function evaluateBeside(file: string, code: string): unknown {
  const name = join(dirname(file), `effc-${helpers++}-${basename(file)}`);
  const helper = new Module(name) as Loading;
  helper._compile(code, name, "module");
  return helper.exports.value;
}

/** A read-only view of `exports` that is shaped as a namespace is. A console shows the values of this moment. */
function viewOf(exports: Exports, added: Exports = {}): Exports {
  const shape: Exports = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
  const all = { ...exports, ...added };
  for (const name of Object.keys(all).sort()) shape[name] = all[name];
  const get = (_: Exports, name: string | symbol) => (Object.hasOwn(exports, name) ? exports : shape)[name];
  return new Proxy(Object.seal(shape), { get, set: () => false });
}

function namespaceOfCommonJs(exports: unknown): Exports {
  const namespace: Exports = Object.create(null, { default: { value: exports, enumerable: true } });
  const isNamed = (name: string) => name === "__esModule" || Object.prototype.propertyIsEnumerable.call(exports, name);
  const names = Object(exports) === exports ? Object.getOwnPropertyNames(exports) : [];
  for (const name of names.filter((name) => name !== "default" && (typeof exports === "object" || isNamed(name))))
    Object.defineProperty(namespace, name, { get: () => (exports as Exports)[name], enumerable: true });
  return namespace;
}

const foreign = new Map<string, object>();

function importNow(importer: Module, url: string, sources: Sources): object {
  const file = url.startsWith("file:") ? fileURLToPath(url) : undefined;
  const isNative =
    !file || (isFile(file) && isSource(file) && !sources.needs(file) && declaredFormat(file) === "module");
  if (isNative) {
    const code = `export * as value from ${JSON.stringify(url)};`;
    if (!foreign.has(url)) foreign.set(url, evaluateBeside(importer.filename, code) as object);
    return foreign.get(url)!;
  }
  const exports = importer.require(file);
  const namespace = namespaces.get((Module as unknown as { _cache: Record<string, Module> })._cache[file]);
  if (namespace) return namespace;
  const isConverted = exports?.__esModule && sources.needs(file) && sources.compile(file, false).format === "module";
  return isConverted || isModuleNamespaceObject(exports) ? exports : namespaceOfCommonJs(exports);
}

function compileHosted(file: string, sources: Sources): string {
  try {
    return sources.compile(file, "hosted").code!;
  } catch (error) {
    // Programs catch this code, and then use `import()`.
    if (!/no top-level await/.test((error as Error).message)) throw error;
    throw Object.assign(error as Error, { code: "ERR_REQUIRE_ASYNC_MODULE" });
  }
}

export function runHosted(module: Loading, file: string, sources: Sources): void {
  const code = compileHosted(file, sources);
  let resolver: ((specifier: string) => string) | undefined;
  const resolve = (specifier: string): string =>
    (resolver ??= evaluateBeside(file, "export const value = import.meta.resolve;") as typeof resolve)(specifier);
  const hosted: HostedModule = {
    // The runtime's two builds work as one, and `require` has a way to it from any file.
    importNow: (specifier) =>
      isEffc(specifier)
        ? namespaceOfCommonJs(module.require(specifier))
        : importNow(module, resolve(specifier), sources),
    importMeta: { __proto__: null, dirname: dirname(file), filename: file, resolve, url: pathToFileURL(file).href },
  };
  const exports: Exports = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
  namespaces.set(module, exports);
  Object.assign(module, hosted, { exports })._compile(code, file, "commonjs");
  const marks = "default" in exports && !("__esModule" in exports) ? { __esModule: true } : {};
  module.exports = "module.exports" in exports ? exports["module.exports"] : viewOf(exports, marks);
}
