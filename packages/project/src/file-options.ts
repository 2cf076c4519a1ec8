// Every host turns a project's config into one file's options here, and the driver's steps.ts acts on them.
import { relative } from "node:path";
import type { Config } from "./config";
import type { EnclosurePlan } from "./enclosures";
import { isInside } from "./files";
import { compiles } from "./filter";
import { installFolder } from "./lazy";
import { demandPolicies } from "./policies";
import type { Project } from "./project";

/** JSON only: caches are keyed on these, and they cross to other processes. */
export interface FileOptions extends Pick<Config, "backend" | "optimise"> {
  filename: string;
  /** `false` leaves the file's functions as written. Default `true`. */
  compile?: boolean;
  /** Whether it belongs to an installed package. */
  isPackage?: boolean;
  /** In a program with enclosures, every file but effc's own gets their checks, whether or not it is compiled. */
  enclosures?: EnclosurePlan;
}

export function fileOptions(project: Project, filename: string): FileOptions {
  demandPolicies(project, filename);
  const { backend, optimise } = project.config;
  const isPackage = /(^|[\\/])node_modules[\\/]/.test(relative(project.root, filename));
  const options = { filename, backend, optimise, compile: compiles(project, filename), ...(isPackage && { isPackage }) };
  const { enclosures } = project;
  return enclosures && !isInside(installFolder, filename) ? { ...options, enclosures } : options;
}

/** Whether any step has work to do on this file. If none has, a host need not even read it. */
export const hasSteps = (options: FileOptions): boolean => options.compile !== false || !!options.enclosures;
