// The stages, from top to bottom. Every host calls `compile` and nothing else.
import type * as t from "@babel/types";
import { analyseScopes } from "./analyse/scopes";
import { selectTwins } from "./analyse/select";
import * as b from "./ast/build";
import { headerOf } from "./ast/header";
import { Names } from "./ast/names";
import { build } from "./build";
import { backendOf } from "./build/context";
import { emit } from "./emit";
import { explain } from "./explain";
import { Helpers, RUNTIME } from "./helpers";
import type { Module, Pass } from "./ir/model";
import { show } from "./ir/print";
import { verify } from "./ir/verify";
import { lowerTestCalls } from "./normalise/tests";
import { lowerUsing } from "./normalise/using";
import type { CompileOptions } from "./options";
import { hoistLookUps } from "./passes/hoist-look-ups";
import { lowerAborts } from "./passes/lower-aborts";
import { normaliseTwins } from "./passes/normalise-twins";
import { passContinuations } from "./passes/pass-continuations";
import { removeTailResumptions } from "./passes/remove-tail-resumptions";
import { resolveHandlers } from "./passes/resolve-handlers";
import { specialise } from "./passes/specialise";
import type { CompileResult } from "./report";

/** Each takes the IR and gives the IR. Those that only optimise are skipped when the optimiser is off. */
const PIPELINE: [name: string, pass: Pass, optimises: boolean][] = [
  ["resolve-handlers", resolveHandlers, true],
  ["specialise", specialise, true],
  ["remove-tail-resumptions", removeTailResumptions, true],
  ["lower-aborts", lowerAborts, true],
  ["hoist-look-ups", hoistLookUps, true],
  ["normalise", normaliseTwins, false],
  ["pass-continuations", passContinuations, true],
  ["emit", emit, false],
];

/** The stages after which the IR can be shown. */
export const PASSES = ["build", ...PIPELINE.map(([name]) => name)];

/** Rewrites `file` in place. It may hold TypeScript and JSX, which are left for the host. */
export function compile({ program }: t.File, options: CompileOptions = {}): CompileResult {
  const header = headerOf(program);
  let analysis = analyseScopes(program);
  const names = new Names(analysis.names);
  const helpers = new Helpers(names, options.namesBuiltins === true, options.onlyPlain === true);
  if (lowerTestCalls(analysis, names, helpers)) analysis = analyseScopes(program);
  if (analysis.usesUsing) {
    lowerUsing(program, names, helpers);
    analysis = analyseScopes(program);
  }
  selectTwins(analysis, options);

  // `auto` is CPS, which is the faster and loses nothing.
  const backend = options.backend === "generator" ? "generator" : "cps";
  const optimise = options.optimise ?? true;
  const empty = { forms: [], top: b.block([]), homes: new Map(), regions: [], lookUps: new Map() };
  let module: Module = { analysis, names, helpers, ...empty };
  const stages: typeof PIPELINE = [
    ["build", (start) => build(start, backend, optimise, options.isPackage === true), false],
    ...PIPELINE,
  ];
  for (const [name, pass, optimises] of stages) {
    if (optimise || !optimises) module = pass(module);
    if (options.verify) verify(module, name);
    options.afterPass?.(name, () => show(module));
  }

  if (helpers.used) {
    const preamble = helpers.preamble(options.runtime ?? RUNTIME, program.sourceType === "module");
    // A comment is printed once, where it is first met.
    preamble[0].leadingComments = header;
    program.body = [...preamble, ...module.top.body];
  }
  return { changed: helpers.used, report: () => explain(module, (fn) => backendOf(fn, backend, analysis), optimise) };
}
