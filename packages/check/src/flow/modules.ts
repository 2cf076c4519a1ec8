// Modules, and the names that come from outside the program.
import type TS from "typescript";
import { INTRINSICS } from "../std/model";
import type { ModuleCode } from "../syntax/ir";
import { lowerModule } from "../syntax/modules";
import { Activation } from "./activations";
import type { Analysis } from "./analysis";
import { runFunction } from "./evaluate";
import { answerByDefault } from "./forms";
import { define, field, get, type Place } from "./objects";
import { Foreign, JUST_DATA, Thing, union, type Origin, type Values } from "./values";

export interface Module {
  readonly code: ModuleCode;
  readonly activation: Activation;
  /** CommonJS's `module`, and what its `exports` starts as. */
  readonly object: Thing;
  readonly exports: Thing;
}

function addModule(a: Analysis, file: TS.SourceFile): Module {
  const code = lowerModule(file);
  const activation = new Activation("module", file, undefined, code.main);
  const module = { code, activation, object: new Thing(activation), exports: new Thing(activation) };
  define(a, module.object, "exports", [module.exports]);
  activation.run = () => runFunction(a, activation);
  activation.watcher = new Activation("probe", file);
  activation.watcher.run = () => answerByDefault(a, activation);
  a.modules.set(file, module);
  a.roots.add(activation);
  a.keepsContext ||= code.imports.some(({ specifier }) => specifier === "effc/context");
  a.functionCount += code.functions.size;
  for (const one of code.functions.values()) {
    const name = one.name?.split(".").at(-1);
    if (name) (a.functionsByName.get(name) ?? a.functionsByName.set(name, []).get(name)!).push(one);
  }
  return module;
}

/** Adds `files` and all that they import, and evaluates each after its imports. */
export function loadModules(a: Analysis, files: readonly TS.SourceFile[]): void {
  const order: Module[] = [];
  const pending: (TS.SourceFile | Module)[] = files.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ("activation" in next) order.push(next);
    else if (!a.modules.has(next)) {
      const module = addModule(a, next);
      pending.push(module);
      for (const { specifier } of module.code.imports.toReversed()) {
        const target = a.sources.resolve(specifier, next);
        if (target.kind === "source") pending.push(target.file);
      }
    }
  }
  for (const { activation } of order) {
    a.start(activation);
    if (!a.current) a.drain();
  }
}

export function moduleOf(a: Analysis, activation: Activation): Module {
  while (activation.closure) activation = activation.closure.owner;
  return a.modules.get(activation.site as TS.SourceFile)!;
}

function foreign(a: Analysis, origin: Origin, name: string, declaration?: TS.Node, key = name): Foreign {
  if (!a.foreign.has(key)) {
    const value = new Foreign(origin, name, undefined, declaration);
    value.relevant =
      name === "effc" ||
      name === INTRINSICS ||
      (origin === "library" && declaration !== undefined && a.sources.hasDeclarations);
    a.foreign.set(key, value);
  }
  return a.foreign.get(key)!;
}

const GLOBAL_OBJECT = /^(?:globalThis|window|global|self)$/;

export function globalNamed(a: Analysis, name: string): Values {
  if (name === "NaN" || name === "Infinity") return JUST_DATA;
  const object = foreign(a, "platform", "globalThis");
  if (GLOBAL_OBJECT.test(name)) return [object];
  return union([object.child(name)], a.read(field(object, name)));
}

/** A `declare` statement, whose code may be anywhere. */
export function ambient(a: Analysis, name: string, node: TS.Node): Values {
  if (name in globalThis) return globalNamed(a, name);
  return [foreign(a, "library", name, node, `${node.getSourceFile().fileName} ${name}`)];
}

export function importFrom(
  a: Analysis,
  at: Place,
  specifier: string,
  name: string | undefined,
  importer = at.site.getSourceFile(),
): Values {
  const target = a.sources.resolve(specifier, importer);
  if (target.kind === "data") return JUST_DATA;
  if (target.kind === "foreign") {
    const whole = [foreign(a, target.origin, target.name, target.declaration, target.declaration?.fileName)];
    return name === undefined || name === "default" ? whole : get(a, at, whole, name);
  }
  const { file } = target;
  if (!a.modules.has(file)) loadModules(a, [file]);
  const { object, code } = a.modules.get(file)!;
  const whole = a.read(field(object, "exports"));
  if (name === undefined) return whole;
  return union(get(a, at, whole, name), name === "default" && !code.esm ? whole : []);
}
