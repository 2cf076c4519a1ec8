// `effc/config`: what an effc.config file, or the argument of a plugin, may say. Each key has a check in check.ts.
import type { Policy } from "../../enclosure/src/policy";

export interface EnclosureConfig {
  /** A policy for each package that is to be confined everywhere, from its import-time code on. `"*"` is the default. */
  packages?: Record<string, Omit<Policy, "name">>;
  /** Folders of the project that count as packages, by name. */
  folders?: Record<string, string>;
  /** Prepare for enclosures even if no file that effc can find from the entry imports `effc/enclosure`. */
  always?: boolean;
  /** `true` runs the program without the policies of `packages`. A list names packages that may run with none. */
  unconfined?: boolean | string[];
}

export interface Config {
  /** How twins are lowered. Default `auto`. */
  backend?: "auto" | "cps" | "generator";
  /** Default `true`. */
  optimise?: boolean;
  /**
   * Package names add those packages to what is compiled. Folders, globs and regular expressions narrow the
   * project's own sources to those that match.
   */
  include?: string | RegExp | (string | RegExp)[];
  /** Packages, folders, globs and regular expressions that are left as written. Wins over `include`. */
  exclude?: string | RegExp | (string | RegExp)[];
  /** Whether bundlers link the program, and compile only what needs it. Default: in production builds. */
  wholeProgram?: boolean;
  /** See docs/enclosures.md. */
  enclosure?: EnclosureConfig;
}

/** Gives a config its type. */
export const defineConfig = (config: Config): Config => config;
