// What the runtime is told about a file: its package, and the policy under which it loads.
import type { EnclosurePlan } from "@effc/project";
import type { Confinement, ModuleFacts } from "../../enclosure/src/module";
import { Graph, type Package } from "./graph";
import { packagesOf } from "./plan";

export interface Plan extends EnclosurePlan {
  /** Vitest runs a script as the body of an async function. */
  scriptsMayAwait?: boolean;
}

export const namesOf = (packages: Package[]): string[] => [...new Set(packages.map(({ name }) => name))];

export class Program {
  readonly graph: Graph;
  /** For each package that loads under a policy, that policy. */
  readonly #confinements = new Map<string, Confinement>();

  constructor(readonly plan: Plan) {
    this.graph = new Graph(plan.root, plan.folders);
    const policies = Object.entries(plan.packages);
    const all = policies.length > 0 ? packagesOf(this.graph) : [];
    for (const [name, policy] of policies) {
      // Every installed version counts as the one package.
      const versions = [...all.filter((each) => each.name === name), this.graph.installed(name) ?? []].flat();
      const dependencies = namesOf(versions.flatMap((version) => this.graph.closureOf(version)));
      this.#confinements.set(name, { package: name, policy, dependencies });
    }
    // A dependency's import-time code runs before that of the package that needs it, and must be confined as well.
    for (const confinement of [...this.#confinements.values()]) {
      for (const name of confinement.dependencies)
        if (!this.#confinements.has(name)) this.#confinements.set(name, confinement);
    }
  }

  isConfined = ({ name }: Package): boolean => Object.hasOwn(this.plan.packages, name);

  loadsUnderPolicy = ({ name }: Package): boolean => this.#confinements.has(name);

  /** `uses` are the packages that the file imports, and `mentioned` those of them that a function mentions. */
  factsOf(file: string, own: Package, uses: Package[], mentioned: Set<Package>): ModuleFacts {
    const { graph, plan } = this;
    const facts: ModuleFacts = { package: own.name, main: graph.main.name };
    const closure = own === graph.main ? [] : graph.closureOf(own);
    if (closure.length > 0) facts.dependencies = namesOf(closure);
    if (uses.length > 0) facts.uses = uses.map(({ name }) => name);
    for (const used of mentioned) (facts.reaches ??= {})[uses.indexOf(used)] = namesOf(graph.closureOf(used));
    if (this.loadsUnderPolicy(own)) facts.confinement = this.#confinements.get(own.name);
    if (uses.some(this.isConfined))
      facts.confined = uses.filter(this.isConfined).map(({ name }) => this.#confinements.get(name)!);
    if (plan.bundled) return facts;
    const near = [
      graph.main,
      own,
      ...graph.named,
      ...closure,
      ...uses.flatMap((used) => [used, ...graph.closureOf(used)]),
    ];
    const folders = near.filter(({ kind }) => kind !== "installed").map(({ folder, name }) => [folder, name]);
    return { ...facts, file, folders: Object.fromEntries(folders), root: plan.root };
  }
}

let last: { key: string; program: Program } | undefined;

export function programOf(plan: EnclosurePlan): Program {
  const key = JSON.stringify(plan);
  if (last?.key !== key) last = { key, program: new Program(plan) };
  return last.program;
}
