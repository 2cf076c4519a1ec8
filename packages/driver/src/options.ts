import type { Report } from "@effc/compiler";
import type { Dialect, FileOptions, Format } from "@effc/project";

/** What the linker found that a file needs. Each function is named by where it starts, as `line:column`. */
export interface Plan {
  /** The functions that can meet a handler. The others are left as they are. Default: all. */
  compiled?: string[];
  /** Those of them that get a twin. Default: all that may need one. */
  twins?: string[];
  /** As in the options of the compiler. */
  namesBuiltins?: boolean;
  onlyPlain?: boolean;
}

export interface StepOptions extends FileOptions {
  /** The specifier that compiled code imports its helpers from. */
  runtime?: string;
  plan?: Plan;
  /** Checks the invariants of the compiler's IR after each pass. */
  verify?: boolean;
  /** The pass after which the IR is printed, as the result's `ir`. */
  after?: string;
}

export interface ParseOptions {
  /** Its extension says whether the text is TypeScript, and may say whether it is a module. */
  filename: string;
  /** Whether other tools have turned it into JavaScript, whatever its name says. */
  isLowered?: boolean;
  /** Default: by the extension, then the package's `type`, then the syntax. */
  sourceType?: "module" | "script";
  /** What a file is when nothing marks it as either. Default `script`, as in Node. */
  unmarked?: "module" | "script";
  /** Default: what the nearest tsconfig.json says. */
  dialect?: Dialect;
}

/** JSON only, like `FileOptions`. */
export interface TransformOptions extends StepOptions, ParseOptions {
  sourceMaps?: boolean;
  /** How the source came from its original. Default: the map that a comment in the source names. */
  inputSourceMap?: SourceMap | false;
  /** `false` leaves types, JSX and new syntax to the host. Default `true`. */
  lower?: boolean;
  /** Has each block counted in a way that `plainCoverage` can read from V8's report. */
  countsBlocks?: boolean;
  /** With `lower: false`: turn JSX into calls all the same, as tsconfig.json says. */
  ownsJsx?: boolean;
  /** Turn `import` and `export` into CommonJS. With `"hosted"`, a `HostedModule` gives them their meaning. */
  commonjs?: boolean | "hosted";
  /** Take TypeScript for CommonJS unless its name, its package or its syntax rules that out. */
  prefersCommonJs?: boolean;
  /** Point the imports of the project's own files at the names that those files have once they are compiled. */
  relink?: boolean;
}

export interface SourceMap {
  version: number;
  file?: string;
  sources: string[];
  sourcesContent?: string[];
  names: string[];
  mappings: string;
}

export interface TransformResult {
  code: string;
  /** `null` unless `sourceMaps` is set and the code changed. */
  map: SourceMap | null;
  /** `false` when `code` is the source. */
  changed: boolean;
  /** With `lower: false`: Node cannot run `code` yet. */
  unlowered: boolean;
  /** What `code` is once it is lowered. `undefined` for a script that would load as a module too. */
  format: Format | undefined;
  /** With `relink`: the project's files that this one imports. */
  linked: string[];
  report: () => Report;
  ir?: string;
}
