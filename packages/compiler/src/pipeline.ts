// The passes, from top to bottom. Every host calls `compile` and nothing else.
import type * as t from "@babel/types";
import { analyseScopes } from "./analyse/scopes";
import { selectTwins } from "./analyse/select";
import { Names } from "./ast/names";
import { Journal } from "./explain";
import { Helpers, RUNTIME } from "./helpers";
import { statements } from "./lower/blocks";
import { Context, Unit } from "./lower/context";
import { lowerUsing } from "./normalise/using";
import type { CompileOptions } from "./options";
import type { CompileResult } from "./report";

/** Rewrites `file` in place. It may hold TypeScript and JSX, which are left for the host. */
export function compile({ program }: t.File, options: CompileOptions = {}): CompileResult {
  let analysis = analyseScopes(program);
  const names = new Names(analysis.names);
  const helpers = new Helpers(names);
  if (analysis.usesUsing) {
    lowerUsing(program, names, helpers);
    analysis = analyseScopes(program);
  }
  selectTwins(analysis, options);

  // `auto` is CPS, which is the faster and loses nothing.
  const backend = options.backend === "generator" ? "generator" : "cps";
  const optimise = options.optimise ?? true;
  const journal = new Journal();

  // One walk writes each function in each of its forms. For a twin it normalises and lowers; at a `handle` or a
  // `perform` in direct code it asks the optimiser.
  const unit = new Unit(analysis, names, helpers, backend, optimise, journal);
  const ctx = new Context(undefined, analysis.program, "direct", unit);
  const body = statements(ctx, analysis.program.scope, program.body);

  if (helpers.used) {
    program.body = [
      helpers.import(options.runtime ?? RUNTIME, program.sourceType === "module"),
      ...ctx.declareLocals(),
      ...body,
    ];
  }
  return { changed: helpers.used, report: () => journal.report(analysis, (fn) => unit.backendOf(fn), optimise) };
}
