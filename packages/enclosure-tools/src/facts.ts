// What the runtime is told about a file: its package, and the policy under which it loads.
import type { EnclosurePlan } from "@effc/project";
import type { Coverage } from "../../enclosure/src/coverage";
import type { Confinement, ModuleFacts } from "../../enclosure/src/module";
import { DEFAULT } from "../../enclosure/src/policy";
import { Graph, type Package } from "./graph";
import { packagesOf } from "./plan";
import type { SourceFile } from "./rewrite/file";

export interface Plan extends EnclosurePlan {
  /** Under Vitest, a script that loads under a policy is left to `require`. */
  leavesScripts?: boolean;
  /** Whether what is required at run time gets the checks, although the plan is a bundler's. */
  hooksRequire?: boolean;
}

export const namesOf = (packages: Package[]): string[] => [...new Set(packages.map(({ name }) => name))];

export class Program {
  readonly graph: Graph;
  /** Every package of the project, if there is any policy. */
  readonly #all: Package[];
  /** The policy of each package that has one. */
  readonly #confinements = new Map<string, Confinement>();
  /** For each dependency of a package that the config names, that package's policy. */
  readonly #inherited = new Map<string, Confinement>();
  #leading: string[] | undefined;

  constructor(readonly plan: Plan) {
    this.graph = new Graph(plan.root, plan.folders);
    const names = Object.keys(plan.packages);
    this.#all = names.length > 0 ? packagesOf(this.graph) : [];
    for (const name of names.filter((each) => each !== DEFAULT)) {
      const confinement = this.#confinementOf(name, this.graph.installed(name));
      // A dependency's import-time code runs before that of the package that needs it, and must be confined as well.
      for (const dependency of confinement.dependencies)
        if (!this.#inherited.has(dependency) && !this.#isNamed(dependency) && !plan.unconfined.includes(dependency))
          this.#inherited.set(dependency, confinement);
    }
  }

  #isNamed = (name: string): boolean => Object.hasOwn(this.plan.packages, name);

  /** Every installed version counts as the one package. `found` may be one that no manifest leads to. */
  #confinementOf(name: string, found: Package | undefined): Confinement {
    if (this.#confinements.has(name)) return this.#confinements.get(name)!;
    const known = this.#all.filter((each) => each.name === name);
    const versions = known.length > 0 || !found ? known : [found];
    const dependencies = namesOf(versions.flatMap((version) => this.graph.closureOf(version)));
    const confinement: Confinement = this.#isNamed(name)
      ? { package: name, policy: this.plan.packages[name], dependencies }
      : { package: name, policy: this.plan.packages[DEFAULT], dependencies, isDefault: true };
    this.#confinements.set(name, confinement);
    return confinement;
  }

  hasDefault = ({ name, kind }: Package): boolean =>
    this.#isNamed(DEFAULT) &&
    (kind === "installed" || kind === "linked") &&
    !this.#isNamed(name) &&
    name !== "effc" &&
    !this.plan.unconfined.includes(name);

  isConfined = (found: Package): boolean => this.#isNamed(found.name) || this.hasDefault(found);

  loadsUnderPolicy = (found: Package): boolean => this.isConfined(found) || this.#inherited.has(found.name);

  /** The packages that have a policy, or would load one that has if Node were left to load them. */
  get leadingToPolicies(): string[] {
    const leads = (from: Package): boolean =>
      !this.plan.unconfined.includes(from.name) && this.graph.closureOf(from).some(this.isConfined);
    const others = (): string[] => (this.#isNamed(DEFAULT) ? [] : namesOf(this.#all.filter(leads)));
    return (this.#leading ??= [...new Set([...Object.keys(this.plan.packages), ...others()])]);
  }

  #coverage(): Coverage {
    const { packages, unconfined, bundled, hooksRequire } = this.plan;
    const coverage = { policies: Object.keys(packages), unconfined };
    return bundled && !hooksRequire ? { ...coverage, bundledOnly: this.leadingToPolicies } : coverage;
  }

  factsOf({ filename: file, own, uses, mentioned, loadsAtRunTime }: SourceFile): ModuleFacts {
    const { graph, plan } = this;
    const facts: ModuleFacts = { package: own.name, main: graph.main.name };
    const closure = own === graph.main ? [] : graph.closureOf(own);
    if (closure.length > 0) facts.dependencies = namesOf(closure);
    if (uses.length > 0) facts.uses = uses.map(({ name }) => name);
    for (const used of mentioned) (facts.reaches ??= {})[uses.indexOf(used)] = namesOf(graph.closureOf(used));
    const inherited = this.#inherited.get(own.name);
    if (this.loadsUnderPolicy(own)) facts.confinement = inherited ?? this.#confinementOf(own.name, own);
    const confined = [...(inherited ? [own] : []), ...uses].filter(this.isConfined);
    if (confined.length > 0) facts.confined = confined.map((each) => this.#confinementOf(each.name, each));
    if (Object.keys(plan.packages).length > 0 && (own === graph.main || loadsAtRunTime))
      facts.coverage = this.#coverage();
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
