// Runs the analysis: the modules first, then every function that nothing was seen to call or render.
import type TS from "typescript";
import type { Sources } from "../sources";
import type { FunctionCode } from "../syntax/ir";
import { ts } from "../typescript";
import { Activation, Arguments } from "./activations";
import { Analysis } from "./analysis";
import { construct, invoke } from "./calls";
import { updateContinuations } from "./continuations";
import { loadModules } from "./modules";
import { iterate, settle } from "./objects";
import { renderRest } from "./react/render";
import { JUST_GIVEN, NONE, Request, type Closure, type Values } from "./values";

export function analyse(sources: Sources): Analysis {
  const a = new Analysis(sources);
  loadModules(a, sources.files);
  do probeUncalled(a);
  while (renderRest(a));
  return a;
}

function probeUncalled(a: Analysis): void {
  converge(a);
  for (let waiting = uncalled(a); waiting.length > 0; waiting = uncalled(a)) {
    for (const closure of waiting) {
      if (isCalled(a, closure.code)) continue;
      const resume = a.spareResumes.get(closure.code)?.();
      probe(a, closure, JUST_GIVEN, new Arguments(resume ? [[resume]] : [], JUST_GIVEN));
      a.drain();
    }
    converge(a);
  }
}

export function converge(a: Analysis): void {
  do a.drain();
  while (updateContinuations(a));
  a.drain();
}

const isCalled = (a: Analysis, code: FunctionCode): boolean => a.counts.has(code);

/** Constructors come first, so that methods find an object to run on. */
function uncalled(a: Analysis): Closure[] {
  const waiting = [...a.closures]
    .filter(([code]) => !isCalled(a, code) && !a.sources.isLibrary(code.node.getSourceFile()))
    .map(([, closures]) => closures[0]);
  return [...waiting.filter(isClass), ...waiting.filter((closure) => !isClass(closure))];
}

const isClass = ({ code }: Closure): boolean => code.kind === "constructor";

/** The class that a method belongs to, if it is an instance method. */
function classOf(a: Analysis, { code, owner }: Closure): Closure | undefined {
  const { parent } = code.node;
  if (!ts.isClassLike(parent) || code.kind === "constructor") return undefined;
  if (ts.getCombinedModifierFlags(code.node as TS.Declaration) & ts.ModifierFlags.Static) return undefined;
  const { functions } = a.modules.get(code.node.getSourceFile())!.code;
  const constructor = functions.get(
    parent.members.find((member) => functions.get(member)?.kind === "constructor") ?? parent,
  );
  return constructor && a.closures.get(constructor)?.find((closure) => closure.owner === owner);
}

/** Calls a function as a caller outside the program would. The probe's row is the function's, and goes nowhere. */
export function probe(a: Analysis, closure: Closure, self: Values, args: Arguments): Activation {
  const site = closure.code.node;
  const caller = new Activation("probe", site, closure.owner);
  const call = { caller, site, self: NONE, args, callback: true };
  const maker = classOf(a, closure);
  caller.run = () => {
    if (isClass(closure)) return void a.write(caller.result, construct(a, [closure], call));
    const result = invoke(a, [closure], { ...call, self: maker ? specimen(a, maker) : self });
    if (closure.code.generator) iterate(a, call, result);
    for (const value of settle(a, result)) if (value instanceof Request) value.used = true;
    a.write(caller.result, result);
  };
  a.start(caller);
  return caller;
}

/** An object of a class, made from arguments that we know nothing of. */
function specimen(a: Analysis, maker: Closure): Values {
  const made = maker.owner.once(maker.code.node, "specimen", () =>
    probe(a, maker, NONE, new Arguments([], JUST_GIVEN)),
  );
  return a.read(made.result);
}
