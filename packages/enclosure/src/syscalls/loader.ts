// `require` from an enclosure. Node finds and reads the file with full rights, and its code runs with the enclosure's.
import { share } from "../builtins/harden";
import { asRoot, calls, isConfined, within } from "../call";
import { effcCell, locate, type Package, packageNamed } from "../cells";
import { demand } from "../check";
import { demandBundled } from "../coverage";
import { shareRuntime } from "../customs";
import { R, type Scope } from "../handlers";
import { useImport } from "../imports";
import { reachInto } from "../membrane/boundary";
import { MAIN } from "../policy";
import { READ, WRITE } from "../table";
import { apply, builtin, defineProperty, type Dictionary, type Fn, replace, pattern } from "../values";
import { isClassified } from "./classes";
import { demandSyscall, gate } from "./gate";

interface Loaded {
  filename: string;
  paths: string[];
  exports: unknown;
}

interface Loader {
  new (id: string): Loaded;
  prototype: object;
  _cache: Record<string, Loaded>;
  _resolveFilename(request: string, parent: Loaded, isMain?: boolean, options?: object): string;
  isBuiltin(name: string): boolean;
}

export function demandModule(specifier: string): void {
  const name = specifier.startsWith("node:") ? specifier.slice("node:".length) : specifier;
  if (!isClassified(name)) demandSyscall(`node:${name}`, [{ kind: "all" }]);
}

const strings = (list: unknown): string[] => (Array.isArray(list) ? Array.from(list, String) : []);
const SOURCE = pattern(/\.([cm]?[jt]s|[jt]sx)$/);
export const ownerOf = (file: string): Package => locate(file) ?? packageNamed(MAIN);

/** The files of effc's that a package may require. The others hold the records of its runtime. */
const PUBLIC = pattern(/[\\/](index|std|context|otel|react|runtime-v\d+|enclosure(-v\d+)?)\.[cm]js$/);

function useEffc(file: string, exports: unknown): unknown {
  if (!isConfined()) return exports;
  if (PUBLIC.test(file)) shareRuntime(exports);
  else demand(effcCell, READ, { words: "a module" });
  return exports;
}

function demandFile(file: string): void {
  const owner = ownerOf(file);
  if (file.endsWith(".node")) demandSyscall("a native addon", [{ kind: "addon" }]);
  if (calls().every(({ division }) => division.runs(owner))) return;
  // Even the error from running a file as code shows what is in it.
  if (!SOURCE.test(file)) demandSyscall("require", [{ kind: "fs:read", target: file }]);
  else if (locate(file)) demand(owner, READ, { words: "a module" });
}

/** The scope for the code of the file that is being loaded. */
let waiting: Scope | undefined;
/** `require.cache`, once its modules are guarded. */
let programCache: object | undefined;
/** The module whose code is about to start. Node reads its `exports` once, to hand them to that code. */
let starting: Loaded | undefined;
const guarded = new WeakSet<object>();

/** `require.cache`, `module.parent` and the like lead to every module, so each guards its own exports. */
function guardModule(module: Loaded): void {
  if (guarded.has(module) || typeof module.filename !== "string") return;
  guarded.add(module);
  const owner = ownerOf(module.filename);
  let { exports } = module;
  const { filename } = module;
  share(module, "a module");
  defineProperty(module, "exports", {
    get() {
      if (owner === effcCell) return useEffc(filename, exports);
      if (starting !== module) return isConfined() || owner.confinement ? useImport(exports, owner) : exports;
      starting = undefined;
      return exports;
    },
    set(value: unknown) {
      demand(owner, WRITE, "exports");
      exports = value;
    },
  });
}

export function guardLoadedModules(): void {
  const { _cache } = builtin<Loader>("module");
  programCache = _cache;
  Object.values(_cache).forEach(guardModule);
  share(_cache, "require.cache");
}

export function gateLoader(): void {
  const Module = builtin<Loader>("module");
  /** The caller's own `module` could have getters, which would run with the loader's rights. */
  const standIn = (parent: Partial<Loaded> | undefined): Loaded => {
    const filename = String(parent?.filename ?? "");
    return Object.assign(new Module(filename), { filename, paths: strings(parent?.paths) });
  };

  replace(
    Module,
    "_resolveFilename",
    (original) => (request: unknown, parent: Loaded, isMain: boolean, options?: Dictionary) => {
      if (!isConfined()) return apply(original, Module, [request, parent, isMain, options]);
      const args = [
        String(request),
        standIn(parent),
        false,
        options?.paths ? { paths: strings(options.paths) } : undefined,
      ];
      return asRoot(() => apply(original, Module, args));
    },
  );

  replace(Module, "_load", (original) => (request: unknown, parent: Loaded, ...rest: unknown[]) => {
    const outer = waiting;
    try {
      waiting = undefined;
      if (!isConfined()) return within(R.scope, () => apply(original, Module, [request, parent, ...rest]));
      const specifier = String(request);
      const from = standIn(parent);
      if (Module.isBuiltin(specifier))
        return (demandModule(specifier), asRoot(() => apply(original, Module, [specifier, from])));
      const file = asRoot(() => Module._resolveFilename(specifier, from));
      const isEffc = ownerOf(file) === effcCell;
      if (isEffc) useEffc(file, undefined);
      else demandFile(file);
      waiting = isEffc ? undefined : R.scope;
      const exports = asRoot(() => apply(original, Module, [file, from]));
      return isEffc ? useEffc(file, exports) : useImport(exports, ownerOf(file));
    } finally {
      waiting = outer;
    }
  });

  const unclassified = (name: string) => ({ name, needs: () => [{ kind: "all" as const }] });
  replace(Module.prototype, "_compile", (original) => {
    return function (this: Loaded, ...args: unknown[]) {
      demandBundled(ownerOf(String(args[1])));
      // `import` puts a module in the cache before it runs, so it may have been guarded already.
      starting = guarded.has(this) ? this : undefined;
      try {
        return within(waiting ?? R.scope, () => apply(original, this, args));
      } finally {
        starting = undefined;
        // Node is about to note the exports for `import`, and will read their properties.
        if (Module._cache === programCache) guardModule(this);
      }
    };
  });
  replace(Module.prototype, "load", (original: Fn) => {
    return function (this: Loaded, ...args: unknown[]) {
      apply(original, this, args);
      // The compiler has a cache of its own, so that it shares no package with the program.
      if (Module._cache === programCache) guardModule(this);
    };
  });
  for (const key of ["_compile", "load"]) gate(Module.prototype, key, unclassified(`Module.prototype.${key}`));

  // A package's main file may be an addon, which has no code of ours to confine it.
  replace(process, "dlopen", (original) => (...args: unknown[]) => {
    const division = isConfined() ? undefined : locate(String(args[1]))?.confinement;
    if (division) reachInto(division, () => demandSyscall("a native addon", [{ kind: "addon" }]));
    return apply(original, process, args);
  });
  replace(process, "getBuiltinModule", (original) => (name: unknown) => {
    if (typeof name === "string" && Module.isBuiltin(name)) demandModule(name);
    return original(name);
  });
}
