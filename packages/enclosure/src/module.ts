// The checks that the compiler puts into one file of a program that has enclosures.
import { audit, usageOf } from "./audit";
import { refuseChanges } from "./builtins/writes";
import { Call, callInto, calls, isConfined, scopeOf, within } from "./call";
import { folders, labels, type Package, packageNamed, program, takesLabel } from "./cells";
import { demand } from "./check";
import { type Coverage, demandBundled, noteCoverage } from "./coverage";
import { shareRuntime } from "./customs";
import { Division } from "./division";
import { type Mentions, mentionsOf, type Site } from "./enclosure";
import { forgetSuspension, R, type Scope } from "./handlers";
import { confineIfPassedOn, isDependencyHere, passOn, useImport } from "./imports";
import { install, lockDown } from "./install";
import { close } from "./membrane/boundary";
import { inward, outward } from "./membrane/cross";
import { crossings } from "./membrane/crossing";
import { claim, claimExports, labelAll } from "./ownership";
import { MAIN, parsePolicy, type Policy, PolicyError, RUNTIME } from "./policy";
import { demandSyscall } from "./syscalls/gate";
import { demandModule, ownerOf } from "./syscalls/loader";
import { currentFolder, realLocation } from "./syscalls/paths";
import { ALL, READ, WRITE } from "./table";
import { builtin, defineProperty, type Dictionary, isObject, nodeProcess } from "./values";

/** A package that the config confines. */
export interface Confinement {
  package: string;
  policy: Policy;
  dependencies: string[];
  isDefault?: boolean;
}

/** What the compiler knows about a file. Compiled files are stored, so this is part of the interface's version. */
export interface ModuleFacts {
  package: string;
  /** The project's name. */
  main: string;
  dependencies?: string[];
  /** The packages that it imports. The helpers take an index into these. */
  uses?: string[];
  /** The transitive dependencies of those that a function mentions. */
  reaches?: Record<number, string[]>;
  /** Under which policy it loads: its package's own, or that of a package which depends on it. */
  confinement?: Confinement;
  /** The policies of the packages that it imports. */
  confined?: Confinement[];
  coverage?: Coverage;
  /** These are left out of a bundle, which may run anywhere. */
  file?: string;
  /** Where the packages are that it leads to, unless that is in node_modules. */
  folders?: Record<string, string>;
  root?: string;
}

const confinedBy = new Map<Package, string>();

function confine({ package: name, policy, dependencies, isDefault }: Confinement, root: string | undefined): Division {
  const cell = packageNamed(name);
  const terms = JSON.stringify([policy, dependencies, root]);
  if ((confinedBy.get(cell) ?? terms) !== terms)
    throw new PolicyError(`Package "${name}" has been given two different policies.`);
  confinedBy.set(cell, terms);
  if (cell.confinement) return cell.confinement;
  const parsed = parsePolicy(policy, "effc.config", new Set(Object.keys(policy.memory ?? {})));
  const division = new Division(name, packageNamed(MAIN), { ...parsed, name }, root ?? currentFolder(), "effc.config");
  division.confines = cell;
  cell.hasDefault = isDefault === true;
  division.mention([name, ...dependencies]);
  if (audit.on) usageOf(division);
  return (cell.confinement = division);
}

/** For the top level of a module, which no `finally` can surround: if it throws, the next microtask switches back. */
function switchTo(scope: Scope): void {
  const outside = R.scope;
  queueMicrotask(() => void (R.scope === scope && (forgetSuspension(), (R.scope = outside))));
  R.scope = scope;
}

/** `Mentions`, as compiled code writes them. */
interface Mentioned {
  uses?: number[];
  values?: () => unknown[];
}

/** The calls in which a module has begun to load, and has not ended. */
const loads = new WeakSet<Call>();

const STATE = { words: "a variable" };
/** Each holds the last division that was made there, so that the table still shows it. */
const sites = new Map<string, Site>();

export class Guard {
  readonly #facts: ModuleFacts;
  readonly #cell: Package;
  readonly #uses: Package[];
  readonly #loadsIn: Division | undefined;
  /** While it loads under a policy: the call, and the scope around it. */
  #loading: { call: Call; outside: Scope } | undefined;

  constructor(facts: ModuleFacts) {
    install();
    if (!isConfined() && program.main === MAIN) program.main = facts.main;
    this.#facts = facts;
    this.#cell = packageNamed(facts.package);
    this.#uses = (facts.uses ?? []).map(packageNamed);
    this.#loadsIn = facts.confinement && confine(facts.confinement, facts.root);
    for (const confinement of facts.confined ?? []) confine(confinement, facts.root);
    if (!this.#cell.isGuarded) for (const name of facts.dependencies ?? []) this.#cell.dependencies.add(name);
    this.#cell.isGuarded = true;
    // Enclosed code can open a guard too, with facts of its own making.
    if (isConfined()) return;
    for (const [folder, name] of Object.entries(facts.folders ?? {})) folders.set(folder, packageNamed(name));
    if (facts.coverage) noteCoverage(facts.coverage);
  }

  /** The file's own code starts. `reexported` are the packages whose exports it passes on with no check. */
  begin(...reexported: number[]): void {
    const cell = this.#cell;
    // webpack goes on to the next module after one has thrown, and a denial here would hide that one's error.
    if (!calls().some((call) => loads.has(call))) demand(cell, READ, { words: "a module" });
    const division = this.#loadsIn;
    const isDependency = division?.confines !== cell || isDependencyHere(cell);
    if (division && !callInto(division) && !(isDependency && isConfined())) {
      lockDown();
      this.#loading = { call: new Call(division, undefined), outside: R.scope };
      loads.add(this.#loading.call);
      switchTo(scopeOf(this.#loading.call, R.scope));
    }
    for (const index of reexported)
      demand(this.#uses[index], ALL, { words: "all of a module that it exports again, and" });
  }

  /** In a bundle, the `module` of a confined script. A bundler's own code reads its exports, which may have getters. */
  script(module: { exports: unknown }): void {
    let { exports } = module;
    const set = (value: unknown): void => void (exports = value);
    defineProperty(module, "exports", { get: () => useImport(exports, this.#cell), set, configurable: false });
  }

  /** The file's own code has ended, and these are its exports. */
  end(...exports: unknown[]): void {
    for (const value of exports) claimExports(value, this.#cell);
    const loading = this.#loading;
    if (!loading) return;
    this.#loading = undefined;
    loads.delete(loading.call);
    try {
      close(loading.call);
    } finally {
      loading.call.running = false;
      forgetSuspension();
      R.scope = loading.outside;
    }
  }

  /** The operand of an `await` at the top of a confined module. It gives a function that gives the answer. */
  pause(value: unknown): Promise<() => unknown> {
    const { scope } = R;
    const settled = Promise.resolve(value).then(
      (result) => () => (switchTo(scope), result),
      (error: unknown) => () => {
        switchTo(scope);
        throw error;
      },
    );
    forgetSuspension();
    if (this.#loading) R.scope = this.#loading.outside;
    return settled;
  }

  /** A use of a binding that was imported from another package. */
  use(value: unknown, from: number): unknown {
    return useImport(value, this.#uses[from]);
  }

  /** A package has imported one of the modules of effc's runtime. */
  runtime(exports: unknown): void {
    shareRuntime(exports);
  }

  /** A use of one of Node's modules that is not classified. */
  unclassified(value: unknown, specifier: string): unknown {
    demandModule(specifier);
    return value;
  }

  /** `require("name")`. A bundler puts its own `require` in, which has no gate. */
  require(load: () => unknown, from: number): unknown {
    const cell = this.#uses[from];
    demand(cell, READ, { words: "a module" });
    return useImport(within(R.scope, load), cell);
  }

  /** `import(specifier)`. `from` is missing where the compiler could not tell what that is. */
  async import(load: (specifier: string) => Promise<unknown>, specifier: unknown, from?: number): Promise<unknown> {
    const { scope } = R;
    const text = String(specifier);
    const cell = from === undefined ? this.#guess(text) : this.#uses[from];
    if (cell && cell !== this.#cell) demand(cell, READ, { words: "a module" });
    if (cell && from === undefined && cell !== this.#cell) demandBundled(cell);
    const namespace = await load(text);
    if (RUNTIME.test(text) && this.#cell !== packageNamed(MAIN)) shareRuntime(namespace);
    return within(scope, () =>
      cell === this.#cell ? this.imported(namespace) : cell ? useImport(namespace, cell) : namespace,
    );
  }

  /** The package that `specifier` leads to, or nothing for one of Node's modules. */
  #guess(specifier: string): Package | undefined {
    refuseChanges();
    if (nodeProcess && builtin<{ isBuiltin(name: string): boolean }>("module").isBuiltin(specifier))
      return void demandModule(specifier);
    if (/^effc(\/[\w/-]+)?$/.test(specifier)) return undefined;
    const { file } = this.#facts;
    if (/^(\.|\/|file:)/.test(specifier)) {
      if (!file) return this.#cell;
      const { fileURLToPath, pathToFileURL } = builtin<typeof import("node:url")>("url");
      return ownerOf(realLocation(fileURLToPath(new URL(specifier, pathToFileURL(file)))));
    }
    // A `data:` URL is code that no compiler has seen.
    if (/^[^/]*:/.test(specifier)) return (demandSyscall("import() of a URL", [{ kind: "vm" }]), undefined);
    const [, name, rest] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(specifier)!;
    return packageNamed(name.startsWith("#") || /\.\.|%|\\/.test(rest) ? MAIN : name);
  }

  /** `export ... from` another package. */
  passOn(exports: Dictionary, from: number): void {
    passOn(exports, this.#uses[from], this.#cell);
  }

  /** An object that this package has just made. One made inside an enclosure gets its owner as it leaves. */
  made<T>(value: T): T {
    if (!isConfined() && isObject(value) && !labels.has(value) && !crossings.has(value) && takesLabel(value))
      labels.add(value, this.#cell.made);
    return value;
  }

  /** `made`, for a literal: it is new, so there is nothing to ask. */
  literal<T extends object>(value: T): T {
    if (!isConfined()) labels.add(value, this.#cell.made);
    return value;
  }

  /** `made`, for a value that is new all the way down. */
  madeAll<T>(value: T): T {
    if (!isConfined()) labelAll(value, this.#cell);
    return value;
  }

  /** An instance of a package's class whose methods a body calls. It is that package's tool, not the project's data. */
  tool<T>(value: T, from: number): T {
    if (!isConfined() && isObject(value) && !labels.get(value)) labels.set(value, this.#uses[from].exported);
    return value;
  }

  /** `export default value`. */
  exported<T>(value: T): T {
    claim(value, this.#cell);
    return value;
  }

  /** A package's function is about to change that package's state. */
  write(): void {
    const inForce = calls();
    if (inForce.length !== 1 || !inForce[0].division.runs(this.#cell)) demand(this.#cell, WRITE, STATE);
  }

  /** The division that this file's code is running in as part of a body, and not as a callback. */
  #enclosing(): Division | undefined {
    const call = calls()[0];
    return call && !call.visiting && !call.division.runs(this.#cell) ? call.division : undefined;
  }

  /** A body reads a variable from outside it. What it finds there counts as handed to it. */
  reach(value: unknown): unknown {
    const division = this.#enclosing();
    return division
      ? inward(value, division, this.#cell, division.home === this.#cell ? this.#cell : undefined)
      : value;
  }

  /** `reach`, for what the package imports from itself. */
  imported(value: unknown): unknown {
    return this.reach(confineIfPassedOn(value));
  }

  /** A body calls a function from outside it. One of its own package becomes part of the body. */
  callee(value: unknown): unknown {
    value = confineIfPassedOn(value);
    const owner = isObject(value) && this.#enclosing() ? labels.get(value)?.cell : undefined;
    return owner && owner !== this.#cell ? this.reach(value) : value;
  }

  /** The answer to a `perform`. One with no label may be the performer's own object, so it is left as it is. */
  answer(value: unknown): unknown {
    const call = calls()[0];
    const owner = call && !call.visiting && isObject(value) ? labels.get(value)?.cell : undefined;
    if (!owner || call.division.runs(owner)) return value;
    return inward(value, call.division, owner, call.division.home);
  }

  /** A body holds its own instances as they are, and the others through views. */
  instanceOf(value: unknown, Class: new () => object): boolean {
    return (
      value instanceof (this.callee(Class) as typeof Class) ||
      (isConfined() && value instanceof (this.reach(Class) as typeof Class))
    );
  }

  /** A body assigns `value` to a variable outside it. */
  store<T>(value?: T): T | undefined {
    const division = this.#enclosing();
    if (!division) return value;
    demand(this.#cell, WRITE, STATE);
    return outward(value, division) as T;
  }

  /** What a function of the project mentions, for an enclosure in another file that calls it. */
  mentions(fn: unknown, mentioned: Mentioned): void {
    if (isObject(fn) && !isConfined()) mentionsOf.set(fn, this.#expand(mentioned));
  }

  site(written: Site & Mentioned): Site {
    const site = { ...written, ...this.#expand(written), home: this.#cell };
    sites.set(site.where, site);
    return site;
  }

  #expand({ uses = [], values }: Mentioned): Mentions {
    const named = uses.map((index) => this.#uses[index].name);
    return { packages: [...named, ...uses.flatMap((index) => this.#facts.reaches?.[index] ?? [])], values };
  }
}
