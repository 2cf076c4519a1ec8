// Where imports lead. The project's own files are read; so is a library that offers its source, which is the most
// exact way to ship rows. Everything else is foreign, and known by its declarations.
import { isBuiltin } from "node:module";
import { dirname, join, resolve } from "node:path";
import type TS from "typescript";
import type { Origin } from "./flow/values";
import type { Options } from "./options";
import { optionsByFile, type Part } from "./parts";
import { hasModel, isModel, modelOf } from "./std";
import { INTRINSICS } from "./std/model";
import { ROW_TAG } from "./syntax/tags";
import { Types } from "./types";
import { ts } from "./typescript";

export type Target =
  | { kind: "source"; file: TS.SourceFile }
  | { kind: "foreign"; origin: Origin; name: string; declaration?: TS.SourceFile }
  | { kind: "data" };

interface Package {
  readonly name: string;
  readonly directory: string;
  readonly usesEffc: boolean;
}

/** How the files of one part of the project find their imports. */
interface Resolver {
  readonly options: TS.CompilerOptions;
  readonly cache: TS.ModuleResolutionCache;
  readonly targets: Map<string, Target>;
}

/** The export condition under which a library offers its source. */
const CONDITION = "effc-check";
const COMPILED = /(?:from\s*|require\()["']effc\/runtime\/v\d+["']/;
const IMPORTS_EFFC = /["']effc(?:\/[\w/-]+)?["']/;
const REACT = /^(?:@emotion\/)?react\b/i;
const DECLARATION = /\.d\.[cm]?ts$/;
/** A larger file is a bundle, and not worth reading. */
const LARGEST_LIBRARY_FILE = 400_000;

const isCompiled = ({ fileName, text }: TS.SourceFile): boolean => /\.[cm]?js$/.test(fileName) && COMPILED.test(text);
const isInstalled = (path: string): boolean => path.includes("/node_modules/");

/** Files outside the program, kept between runs for as long as their text stays the same. */
const parsed = new Map<string, TS.SourceFile>();

export class Sources {
  readonly types: Types;
  readonly strict: boolean;
  readonly compiles: Options["compiles"];
  /** The files that the project lists. Those that they import are found on the way. */
  readonly files: TS.SourceFile[];
  /** Whether any file has tags that make it worth asking the types about foreign calls. */
  readonly hasDeclarations: boolean;
  readonly #program: TS.Program;
  readonly #roots: Set<string>;
  readonly #optionsOf: (path: string) => TS.CompilerOptions;
  readonly #resolvers = new Map<TS.CompilerOptions, Resolver>();
  readonly #resolverByFile = new Map<TS.SourceFile, Resolver>();
  readonly #packages = new Map<string, Package | undefined>();
  readonly #libraries = new Set<TS.SourceFile>();
  readonly #outside = new Map<string, TS.SourceFile | undefined>();
  readonly #usesReact = new Map<TS.SourceFile, boolean>();
  readonly #host: TS.ModuleResolutionHost;

  constructor(program: TS.Program, parts: readonly Part[], options: Options) {
    this.#program = program;
    this.types = new Types(program);
    this.strict = options.strict;
    this.compiles = options.compiles;
    const all = program.getSourceFiles().filter((file) => !program.isSourceFileDefaultLibrary(file));
    this.#roots = new Set(program.getRootFileNames());
    this.files = [...this.#roots]
      .flatMap((path) => program.getSourceFile(path) ?? [])
      .filter((file) => !file.isDeclarationFile && !file.fileName.endsWith(".json") && !isCompiled(file));
    this.hasDeclarations = all.some(
      ({ text, fileName }) =>
        !fileName.includes("/@types/") && (ROW_TAG.test(text) || (options.exceptions && text.includes("@throws"))),
    );
    this.#optionsOf = optionsByFile(parts, program.getCompilerOptions());
    this.#host = {
      ...ts.sys,
      fileExists: (path) => program.getSourceFile(path) !== undefined || ts.sys.fileExists(path),
    };
  }

  /** Read for its rows, but not ours to report on. */
  isLibrary(file: TS.SourceFile): boolean {
    return this.#libraries.has(file) || isModel(file);
  }

  /** Whether the JSX of `file` is React's. Other runtimes call components at other times. */
  usesReact(file: TS.SourceFile): boolean {
    if (!this.#usesReact.has(file)) {
      const { jsxImportSource = "react", jsxFactory = "React" } = this.#optionsOf(file.fileName);
      const runtime = /@jsx(?:ImportSource)?\s+(\S+)/.exec(file.text)?.[1];
      const isNamed = runtime ? REACT.test(runtime) : REACT.test(jsxImportSource) && REACT.test(jsxFactory);
      const target = this.resolve("react", file);
      this.#usesReact.set(file, isNamed && target.kind === "foreign" && target.origin === "package");
    }
    return this.#usesReact.get(file)!;
  }

  mentions(tag: RegExp): boolean {
    return this.#program
      .getSourceFiles()
      .some((file) => !this.#program.isSourceFileDefaultLibrary(file) && tag.test(file.text));
  }

  shipsRows(file: TS.SourceFile): boolean {
    const home = this.packageOf(file.fileName);
    return this.#program
      .getSourceFiles()
      .some(
        (other) =>
          (other === file || other.isDeclarationFile) &&
          this.packageOf(other.fileName) === home &&
          /@(?:performs|handles|defaults)\b/.test(other.text),
      );
  }

  packageOf(path: string): Package | undefined {
    const directory = dirname(path);
    if (directory === path) return undefined;
    if (!this.#packages.has(directory)) {
      const manifest = readJson(join(directory, "package.json")) as Record<string, Record<string, string>> | undefined;
      // The workspaces of effc itself are parts of that one package.
      const name = String(manifest?.name).replace(/^@effc\/.*/, "effc");
      const usesEffc =
        name === "effc" ||
        ["dependencies", "peerDependencies", "optionalDependencies"].some(
          (list) => manifest?.[list]?.effc !== undefined,
        );
      this.#packages.set(directory, manifest?.name ? { name, directory, usesEffc } : this.packageOf(directory));
    }
    return this.#packages.get(directory);
  }

  /** Where a name that `file` imports comes from, be it only as a type. */
  importOf(file: TS.SourceFile, local: string): { specifier: string; name: string | undefined } | undefined {
    for (const statement of file.statements) {
      if (!ts.isImportDeclaration(statement)) continue;
      const specifier = (statement.moduleSpecifier as TS.StringLiteral).text;
      const { name, namedBindings } = statement.importClause ?? {};
      if (name?.text === local) return { specifier, name: "default" };
      if (!namedBindings) continue;
      if (ts.isNamespaceImport(namedBindings)) {
        if (namedBindings.name.text === local) return { specifier, name: undefined };
        continue;
      }
      const element = namedBindings.elements.find((one) => one.name.text === local);
      if (element) return { specifier, name: (element.propertyName ?? element.name).text };
    }
    return undefined;
  }

  resolve(specifier: string, importer: TS.SourceFile): Target {
    const key = `${dirname(importer.fileName)}\0${specifier}`;
    if (!this.#resolverByFile.has(importer)) this.#resolverByFile.set(importer, this.#resolverFor(importer));
    const resolver = this.#resolverByFile.get(importer)!;
    if (!resolver.targets.has(key)) resolver.targets.set(key, this.#find(specifier, importer, resolver));
    return resolver.targets.get(key)!;
  }

  #resolverFor({ fileName }: TS.SourceFile): Resolver {
    const own = this.#optionsOf(fileName);
    if (!this.#resolvers.has(own)) {
      // The most lenient rules, since we need to find the files and not to judge the specifiers.
      const options = {
        ...own,
        allowJs: true,
        resolveJsonModule: true,
        module: ts.ModuleKind.ESNext,
        moduleResolution: ts.ModuleResolutionKind.Bundler,
        customConditions: [CONDITION, "node", ...(own.customConditions ?? [])],
      };
      const cache = ts.createModuleResolutionCache(this.#program.getCurrentDirectory(), (name) => name, options);
      this.#resolvers.set(own, { options, cache, targets: new Map() });
    }
    return this.#resolvers.get(own)!;
  }

  #find(specifier: string, importer: TS.SourceFile, resolver: Resolver): Target {
    if (hasModel(specifier)) return { kind: "source", file: modelOf(specifier) };
    if (specifier === "effc" || specifier === "effc/enclosure" || (specifier === INTRINSICS && isModel(importer)))
      return { kind: "foreign", origin: "library", name: specifier };
    if (isBuiltin(specifier))
      return { kind: "foreign", origin: "platform", name: specifier.replace(/^(node:)?/, "node:") };
    const locate = (options: TS.CompilerOptions, cache?: TS.ModuleResolutionCache): TS.ResolvedModuleFull | undefined =>
      ([undefined, ts.ModuleKind.CommonJS] as const).reduce<TS.ResolvedModuleFull | undefined>(
        (found, mode) =>
          found ??
          ts.resolveModuleName(specifier, importer.fileName, options, this.#host, cache, undefined, mode)
            .resolvedModule,
        undefined,
      );
    const resolved = locate(resolver.options, resolver.cache);
    if (!resolved) return { kind: "foreign", origin: "library", name: specifier };
    const path = resolved.resolvedFileName;
    if (path.endsWith(".json")) return { kind: "data" };

    const inProgram = this.#program.getSourceFile(path);
    const relative = ts.isExternalModuleNameRelative(specifier);
    const external =
      isInstalled(path) ||
      (relative ? this.isLibrary(importer) : this.packageOf(path) !== this.packageOf(importer.fileName));
    const declaration = DECLARATION.test(path) ? inProgram : undefined;
    const text = declaration?.text ?? "";
    const usesEffc =
      !isInstalled(path) ||
      this.packageOf(path)?.usesEffc ||
      IMPORTS_EFFC.test(text) ||
      /@(?:performs|handles)\b/.test(text) ||
      (relative && this.isLibrary(importer));
    const foreign: Target = { kind: "foreign", origin: usesEffc ? "library" : "package", name: specifier, declaration };
    // The other parts of effc perform nothing.
    if (!usesEffc || (specifier.startsWith("effc/") && /\/dist\/[^/]*$/.test(path))) return foreign;

    let source: string | undefined = path;
    if (DECLARATION.test(path)) {
      // Declared rows are what the library promises, so they come before its code.
      if (declaration && this.shipsRows(declaration)) return foreign;
      source = mappedSource(path) ?? locate({ ...resolver.options, noDtsResolution: true })?.resolvedFileName;
    }
    const file = source === undefined || DECLARATION.test(source) ? undefined : this.#read(source);
    if (!file || isCompiled(file)) return foreign;
    const own = this.#roots.has(file.fileName) || (!external && !specifier.startsWith("effc/"));
    if (own) return { kind: "source", file };
    if (file.text.length > LARGEST_LIBRARY_FILE) return foreign;
    this.#libraries.add(file);
    return { kind: "source", file };
  }

  #read(path: string): TS.SourceFile | undefined {
    const inProgram = this.#program.getSourceFile(path);
    if (inProgram) return inProgram;
    if (!this.#outside.has(path)) {
      const text = ts.sys.readFile(path);
      if (text !== undefined && parsed.get(path)?.text !== text) {
        parsed.set(path, ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
      }
      this.#outside.set(path, text === undefined ? undefined : parsed.get(path));
    }
    return this.#outside.get(path);
  }
}

function readJson(path: string): unknown {
  try {
    return JSON.parse(ts.sys.readFile(path) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** The source that a declaration file was made from, if its declaration map leads to one. */
function mappedSource(path: string): string | undefined {
  const { sources, sourceRoot = "" } = (readJson(`${path}.map`) ?? {}) as { sources?: string[]; sourceRoot?: string };
  const source =
    sources?.length === 1 ? resolve(dirname(path), sourceRoot, sources[0]).replaceAll("\\", "/") : undefined;
  return source && ts.sys.fileExists(source) ? source : undefined;
}
