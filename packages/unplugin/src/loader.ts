// `effc/loader`: a webpack loader, for tools that take loaders and no plugins, such as Next.js with Turbopack.
import { statSync } from "node:fs";
import { inspect } from "node:util";
import type { SourceMap } from "@effc/driver";
import { fileOptions, hasSteps, isSource, loadProject, type Project, withEnclosures, withoutPolicies } from "@effc/project";
import { compileFirst } from "./lowering";

interface LoaderContext {
  rootContext?: string;
  resourcePath: string;
  getOptions(): object;
  addDependency(file: string): void;
  callback(error: Error | null, code?: string, map?: object | null): void;
}

const projects = new Map<string, { project: Project; stamp: number | undefined }>();
const stampOf = ({ configFile }: Project) =>
  configFile ? statSync(configFile, { throwIfNoEntry: false })?.mtimeMs : 0;

function projectFor(root: string, options: object): Project {
  const key = inspect([root, options], { depth: null, maxArrayLength: null });
  const known = projects.get(key);
  if (known && known.stamp === stampOf(known.project)) return known.project;
  const project = withEnclosures(withoutPolicies(loadProject(root, options, "effc/loader"), "effc/loader"), [], true);
  projects.set(key, { project, stamp: stampOf(project) });
  return project;
}

export default function effc(this: unknown, source: string, map?: object | string): void {
  const context = this as LoaderContext;
  const project = projectFor(context.rootContext || process.cwd(), context.getOptions());
  if (project.configFile) context.addDependency(project.configFile);
  const options = fileOptions(project, context.resourcePath);
  const inputSourceMap: SourceMap | undefined = (typeof map === "string" ? JSON.parse(map) : map) ?? undefined;
  const wanted = isSource(options.filename) && hasSteps(options);
  const result = wanted ? compileFirst(source, { ...options, inputSourceMap }) : undefined;
  if (!result) return context.callback(null, source, inputSourceMap);
  context.callback(null, result.code, result.map);
}
