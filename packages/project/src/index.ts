export { checkConfig, UsageError } from "./check";
export type { Config } from "./config";
export { fileOptions, hasSteps, type FileOptions } from "./file-options";
export * from "./files";
export { installFolder, load } from "./lazy";
export { homeOf, loadProject, type Project } from "./project";
export { isEffc, isRelative, resolveSource } from "./resolve";
export { forgetTsconfigs, tsconfigFor, type Dialect } from "./tsconfig";
