// Finds what to check: the files of the nearest tsconfig.json, JavaScript included, and those that the user names.
import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileOptions, loadProject } from "@effc/project";
import type TS from "typescript";
import { mergeOptions, PLUGIN_NAME, type Options } from "./options";
import { joinOptions, optionsByFile, type Part } from "./parts";
import { ts, UsageError } from "./typescript";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];
const SKIPPED_FOLDERS = ["**/node_modules", "**/dist", "**/coverage"];
/** "No inputs were found", and the like: we say that ourselves. And options that a newer TypeScript has. */
const HARMLESS_ERRORS = new Set([18002, 18003, 5023, 5025, 6046]);

export interface Project {
  readonly directory: string;
  readonly files: string[];
  readonly compilerOptions: TS.CompilerOptions;
  readonly parts: readonly Part[];
}

export const normalise = (path: string): string => resolve(path).replaceAll("\\", "/");

/** The nearest at or above `directory`, but none from outside the package that we are in. */
export function findConfig(directory: string): string | undefined {
  for (let folder = directory; ; folder = dirname(folder)) {
    const found = ["tsconfig.json", "jsconfig.json"].map((name) => join(folder, name)).find(existsSync);
    if (found || dirname(folder) === folder || existsSync(join(folder, ".git"))) return found;
  }
}

/** The config at `path`, after all those that it refers to. */
function readParts(path: string, seen = new Set<string>()): Part[] {
  seen.add(path);
  const fail = ({ messageText }: TS.Diagnostic): never => {
    throw new UsageError(`${path}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
  const parsed = ts.getParsedCommandLineOfConfigFile(path, { allowJs: true }, host)!;
  const [fault] = ts.getConfigFileParsingDiagnostics(parsed).filter(({ code }) => !HARMLESS_ERRORS.has(code));
  if (fault) fail(fault);
  const referenced = (parsed.projectReferences ?? [])
    .map((reference) => ts.resolveProjectReferencePath(reference))
    .flatMap((part) => (seen.has(part) ? [] : readParts(part, seen)));
  return [...referenced, { config: path, files: parsed.fileNames, options: parsed.options }];
}

function readConfig(path: string): Project {
  const parts = readParts(path);
  const files = [...new Set(parts.flatMap((part) => part.files))];
  return { directory: dirname(path), files, compilerOptions: joinOptions(parts), parts };
}

function withoutConfig(directory: string): Project {
  const compilerOptions: TS.CompilerOptions = {
    allowJs: true,
    jsx: ts.JsxEmit.Preserve,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  return { directory, files: [], compilerOptions, parts: [] };
}

function filesIn(path: string): string[] {
  if (!existsSync(path)) throw new UsageError(`There is no file or folder ${path}.`);
  if (statSync(path).isDirectory()) return ts.sys.readDirectory(path, EXTENSIONS, SKIPPED_FOLDERS, ["**/*"]);
  if (EXTENSIONS.some((extension) => path.endsWith(extension))) return [path];
  throw new UsageError(`${path} is not JavaScript or TypeScript. To name a tsconfig.json, use --project.`);
}

/** The projects that `paths` belong to. Each is read whole, since a row may come from any of its files. */
export function findProjects(paths: readonly string[], config: string | undefined, cwd: string): Project[] {
  const named =
    config && (existsSync(config) && statSync(config).isDirectory() ? join(config, "tsconfig.json") : config);
  if (named && !existsSync(named)) throw new UsageError(`There is no file ${named}.`);
  if (paths.length === 0) {
    const found = named ?? findConfig(cwd);
    const project = found && readConfig(normalise(found));
    if (project && (named || project.files.some((file) => file.startsWith(`${normalise(cwd)}/`)))) return [project];
    return findProjects([normalise(cwd)], undefined, cwd);
  }
  const groups = new Map<string | undefined, string[]>();
  for (const file of paths.flatMap(filesIn)) {
    const home = named ?? findConfig(dirname(file));
    (groups.get(home) ?? groups.set(home, []).get(home)!).push(file);
  }
  return [...groups].map(([home, files]) => {
    const project = home ? readConfig(normalise(home)) : withoutConfig(cwd);
    const listed = new Set(project.files);
    // Files that the config leaves out borrow its options, and have nothing to do with its files.
    const belongs = files.some((file) => listed.has(file));
    return { ...project, files: [...new Set([...(belongs ? project.files : []), ...files])] };
  });
}

/** For a host that is given one file at a time: the project of `config`, or else every file under `directory`. */
export function projectAround(config: string | undefined, directory: string): Project {
  return config ? readConfig(normalise(config)) : { ...withoutConfig(directory), files: filesIn(normalise(directory)) };
}

/** From effc.config, then from the plugin's entry in tsconfig.json, then from the host. */
export function optionsFor(
  directory: string,
  compilerOptions: TS.CompilerOptions,
  own?: Record<string, unknown>,
): Options {
  const plugins = (compilerOptions.plugins ?? []) as { name: string }[];
  let project: ReturnType<typeof loadProject>;
  try {
    project = loadProject(directory);
  } catch (error) {
    throw new UsageError((error as Error).message, { cause: error });
  }
  const plugin = plugins.find(({ name }) => name === PLUGIN_NAME);
  const compiles = (specifier: string): boolean =>
    fileOptions(project, join(project.root, "node_modules", specifier, "index.js")).compile !== false;
  return { ...mergeOptions({ backend: project.config.backend }, plugin, own), compiles };
}

/** Makes programs one after another, and parses a file again only when its text has changed. */
export class Programs {
  readonly #files = new Map<string, TS.SourceFile>();

  /** `edited` holds the text of files that differ from what is on disk. */
  create({ files, compilerOptions, parts }: Project, edited: ReadonlyMap<string, string> = new Map()): TS.Program {
    const options = { ...compilerOptions, noEmit: true, maxNodeModuleJsDepth: 0, composite: false, incremental: false };
    const host = ts.createCompilerHost(options);
    // As tsc does: our own tags are read from the text.
    host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeInfo;
    const { getSourceFile, readFile, fileExists } = host;
    host.readFile = (path) => edited.get(path) ?? readFile(path);
    host.fileExists = (path) => edited.has(path) || fileExists(path);
    host.getSourceFile = (path, ...rest) => {
      const known = this.#files.get(path);
      const file = known && known.text === host.readFile(path) ? known : getSourceFile(path, ...rest);
      if (file) this.#files.set(path, file);
      return file;
    };
    if (parts.length > 1) host.resolveModuleNameLiterals = resolverFor(optionsByFile(parts, options), host);
    return ts.createProgram({ rootNames: files, options, host });
  }
}

function resolverFor(
  optionsOf: (path: string) => TS.CompilerOptions,
  host: TS.CompilerHost,
): TS.CompilerHost["resolveModuleNameLiterals"] {
  const caches = new Map<TS.CompilerOptions, TS.ModuleResolutionCache>();
  return (literals, importer, _reference, _options, file) => {
    const options = optionsOf(importer);
    if (!caches.has(options))
      caches.set(
        options,
        ts.createModuleResolutionCache(host.getCurrentDirectory(), host.getCanonicalFileName, options),
      );
    return literals.map((literal) => {
      const mode = ts.getModeForUsageLocation(file, literal, options);
      return ts.resolveModuleName(literal.text, importer, options, host, caches.get(options), undefined, mode);
    });
  };
}
