// Holds a finished build to the config's policies. The checks are put in as files are compiled, so a package that the
// bundler leaves to Node, or loads past effc, would have none.
import { join, relative } from "node:path";
import { declaredFormat, type EnclosurePlan, UsageError } from "@effc/project";
import { DEFAULT } from "../../enclosure/src/policy";
import { type Program, programOf } from "./facts";
import type { Package } from "./graph";

export interface Bundled {
  id: string;
  /** The script that it was made from. Data has none, and neither has a module that a plugin made up. */
  file: string | undefined;
  hasChecks: boolean;
  /** The id of an external module is its specifier. */
  edges: { id: string; isExternal?: boolean }[];
}

const nameIn = (specifier: string): string => /^(@[^/]+\/)?[^/]*/.exec(specifier)![0];

/** Why the module `specifier`, which the file `importer` imports, may not be left to Node. */
function objectionTo(program: Program, specifier: string, importer: string): string | undefined {
  const { graph, plan, leadingToPolicies } = program;
  const origin = graph.originOf(specifier, importer);
  if (typeof origin !== "object" || /\.json$/.test(specifier)) return undefined;
  const own = graph.packageOf(importer);
  // The graph takes a package that is not installed for the importer's own.
  const isMissing = origin === own && !/^[./#]|^file:/.test(specifier);
  const name = isMissing ? nameIn(specifier) : origin.name;
  if (plan.unconfined.includes(name)) return undefined;
  // A script tries an optional package. If that is ever there, `require` runs it under the script's policy.
  if (isMissing && program.loadsUnderPolicy(own) && declaredFormat(importer) !== "module") return undefined;
  if (name === graph.main.name) return "it is one of the project's files, and may import a package that has a policy";
  if (Object.hasOwn(plan.packages, name) || Object.hasOwn(plan.packages, DEFAULT)) return "it has a policy";
  if (program.loadsUnderPolicy(own)) return `"${own.name}" imports it, and runs under a policy`;
  return leadingToPolicies.includes(name) ? "it depends on a package that has a policy" : undefined;
}

function refuse(problems: Iterable<string>): void {
  const lines = [...new Set(problems)].map((problem) => `  ${problem}\n`);
  if (lines.length === 0) return;
  throw new UsageError(
    `effc cannot enforce the config's policies in this build:\n${lines.join("")}` +
      "Bundle these, with effc's plugin, or run the program with `effc run`. To let a package that has no policy of its " +
      'own stay as it is, set enclosure: { unconfined: ["name"] }. To go on with no policy at all, set it to true.',
  );
}

function* externalProblems(program: Program, specifiers: string[], importer: string): Generator<string> {
  for (const specifier of specifiers) {
    const objection = objectionTo(program, specifier, importer);
    if (objection) yield `"${specifier}" is external, but ${objection}.`;
  }
}

/** For a server that has no graph to show, only a list of what it leaves to Node. */
export function checkExternals(plan: EnclosurePlan, names: string[]): void {
  const program = programOf(plan);
  const importer = join(plan.root, "package.json");
  const isInherited = (name: string): boolean => {
    const found = program.graph.installed(name);
    return found !== undefined && !program.isConfined(found) && program.loadsUnderPolicy(found);
  };
  const inherited = names.filter(isInherited).map((name) => `"${name}" is external, but runs under a policy.`);
  refuse([...externalProblems(program, names, importer), ...inherited]);
}

/** `files` were loaded before effc's hooks were in place. */
export function checkPreloaded(plan: EnclosurePlan, files: string[]): void {
  const program = programOf(plan);
  const early = files.map((file) => program.graph.packageOf(file)).find(program.loadsUnderPolicy);
  if (!early) return;
  throw new UsageError(
    `Package "${early.name}" was loaded before effc/register, so its policy cannot be enforced. Node runs each ` +
      "--require first: use --import, after that of effc/register.",
  );
}

export function checkBundle(plan: EnclosurePlan, modules: Bundled[]): void {
  const program = programOf(plan);
  const byId = new Map(modules.map((module) => [module.id, module]));
  const packageOf = (id: string): Package | undefined => {
    const file = byId.get(id)?.file;
    return file === undefined ? undefined : program.graph.packageOf(file);
  };

  /** What a module imports, also by way of those that a plugin made up. */
  function edgesOf({ edges }: Bundled): Bundled["edges"] {
    const found = new Map(edges.map((edge) => [edge.id, edge]));
    for (const { id, isExternal } of found.values()) {
      const target = isExternal ? undefined : byId.get(id);
      for (const edge of target && !target.file ? target.edges : []) if (!found.has(edge.id)) found.set(edge.id, edge);
    }
    return [...found.values()];
  }

  function* problems(): Generator<string> {
    for (const module of modules) {
      const { file, hasChecks } = module;
      const edges = file === undefined ? module.edges : edgesOf(module);
      const externals = edges.filter(({ isExternal }) => isExternal).map(({ id }) => id);
      yield* externalProblems(program, externals, file ?? join(plan.root, "package.json"));
      if (file === undefined || hasChecks) continue;
      const used = edges.flatMap(({ id }) => packageOf(id) ?? []);
      if (program.loadsUnderPolicy(program.graph.packageOf(file)) || used.some(program.isConfined))
        yield `${relative(plan.root, file)} was loaded without effc's checks, by another plugin or for its extension.`;
    }
  }
  refuse(problems());
}
