// Takes the steps of a twin. Gives the twin: a `switch` with one case for each continuation, and the code that saves
// a frame. The machine enters a frame by calling the twin again with the saved variables, so they are all parameters.
// A call that is suspending gives a placeholder, and the answer comes back in the variable that was saved with it.
//
//   function f$cps(x, total) {
//     switch (entered()) {
//       case 0: total = call(g)(x);
//       case 2: if (stopsBack(2)) break; return total + x;
//     }
//     return save(f$cps, 0, x, total);
//   }
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { become, parameterName } from "../../ast/walk";
import type { Context } from "../context";
import type { Graph } from "./graph";
import { liveAcrossSites, type Mentions, mentionsIn, neededAtStart } from "./liveness";
import { holdRounds } from "./rounds";
import { lowerSites, newCase } from "./sites";
import type { Label } from "./steps";

export interface Variables {
  params: b.Parameter[];
  locals: string[];
  temps: Set<string>;
  /** The locals that start as `undefined` with nothing to assign that. */
  hoisted: string[];
  cells: string[];
  /** The names under which closures hold the variables of one round of a loop. */
  rounds: Map<string, string>;
  usesThis: boolean;
  usesArguments: boolean;
}

/** Each parameter makes every call slower, and engines limit their number. */
const MAX_PARAMETERS = 64;
const NO_MENTIONS: Mentions = { reads: new Set(), writes: new Set() };

export function emit(ctx: Context, twinName: string, graph: Graph, variables: Variables): t.FunctionExpression {
  const { helpers, unit } = ctx;
  const { steps } = graph;
  const [at, value, catcher, run, error] = ["at$", "v$", "catch$", "run$", "error$"].map((hint) =>
    unit.names.shared(hint),
  );
  const params = variables.params.map(parameterName);
  const catches = steps.some((step) => step.kind === "catch");
  const saves = steps.some((step) => step.kind === "label" && step.label.sites.length > 0);
  const locals = [...variables.locals, ...(graph.usesAnswer || catches ? [value] : [])];

  const names = new Map(variables.rounds);
  for (const name of [...params, ...locals]) names.set(name, name);
  const mentions = steps.map((step): Mentions => {
    if (step.kind === "catch") return { reads: NO_MENTIONS.reads, writes: new Set([step.name]) };
    const matters = step.kind === "run" && (saves || variables.rounds.size > 0);
    return matters ? mentionsIn(step.node, names, variables.temps) : NO_MENTIONS;
  });
  const live = new Set(saves ? [...liveAcrossSites(steps, mentions, names), ...variables.cells] : []);

  const { tails, landings } = lowerSites(graph, helpers, twinName, value);
  const start = newCase(0, []);
  const cases = [...tails, start];
  const add = (...nodes: t.Statement[]): number => cases.at(-1)!.consequent.push(...nodes);
  let loops = catches;
  function goTo({ id }: Label): t.Statement[] {
    loops = true;
    return [b.set(b.id(at), b.num(id)), b.again(run)];
  }

  steps.forEach((step, index) => {
    if (step.kind === "catch") add(b.set(b.id(step.name), b.id(value)));
    else if (step.kind === "label") {
      const { label } = step;
      const isCatcher = steps[index + 1].kind === "catch";
      cases.push(...(landings.get(label) ?? (isCatcher || label.from.length > 0 ? [newCase(label.id, [])] : [])));
      const sources = [...label.from, steps[index - 1] ?? { catcher: undefined }];
      if (isCatcher || sources.some((source) => source.catcher !== step.catcher))
        add(b.set(b.id(catcher), b.num(step.catcher?.id ?? 0)));
    } else if (step.kind === "run") {
      if (step.jumps[0]?.[0] === step.node) return void add(...goTo(step.jumps[0][1]));
      for (const [node, label] of step.jumps) become(node, b.block(goTo(label)));
      const holds = variables.rounds.size > 0 && [...mentions[index].reads].some((name) => variables.rounds.has(name));
      add(holds ? holdRounds(step.node, variables.rounds) : step.node);
    }
  });

  const ours = catches ? [catcher] : [];
  const savedLocals = [...locals.filter((name) => live.has(name)), ...ours];
  const saved = [...params.map((name) => (live.has(name) ? name : undefined)), ...savedLocals];
  while (saved.length > 0 && saved.at(-1) === undefined) saved.pop();
  const hasRoom =
    !variables.usesArguments && variables.params.at(-1)?.type !== "RestElement" && saved.length <= MAX_PARAMETERS;
  const declared = hasRoom ? locals.filter((name) => !live.has(name)) : [...locals, ...ours];
  const head: t.Statement[] = declared.length > 0 ? [b.declareAll(declared)] : [];
  if (hasRoom) {
    // A caller may pass more arguments than the function takes.
    const hoisted = variables.hoisted.filter((name) => live.has(name));
    const unset = saves ? [...neededAtStart(steps, mentions, names, hoisted, variables.cells), ...ours] : ours;
    const cleared = unset.reduce<t.Expression>((rest, name) => b.assign(b.id(name), rest), b.undef());
    if (unset.length > 0) start.consequent.unshift(b.run(cleared));
  } else if (saved.length > 0) {
    const fields = saved.flatMap((name, index) => (name ? [b.property(index, b.id(name))] : []));
    head.push(b.when(helpers.call("reentered"), [b.set(b.objectPattern(fields), b.id("arguments"))]));
  }

  let body: t.Statement[] =
    cases.length > 1
      ? [{ type: "SwitchStatement", discriminant: loops ? b.id(at) : helpers.call("entered"), cases }]
      : start.consequent;
  if (saves) {
    const values = saved.map((name) => (name ? b.id(name) : b.num(0)));
    const kept = saved.length > MAX_PARAMETERS ? [b.spread(b.array(values))] : values;
    const frame = b.callWith(helpers.get("save"), [b.id(twinName), variables.usesThis ? b.self() : b.num(0), ...kept]);
    const cells = variables.cells.map(b.id);
    body.push(b.ret(cells.length > 0 ? helpers.call("withCells", frame, b.array(cells)) : frame));
  }
  if (catches) {
    const rethrow = b.when(b.not(b.assign(b.id(at), b.id(catcher))), [b.raise(b.id(error))]);
    body = [b.tryCatch(body, error, [rethrow, b.set(b.id(value), b.id(error))])];
  }
  if (loops)
    body = [b.labelled(run, { ...b.forever(b.single(body)), init: b.declare("var", at, helpers.call("entered")) })];
  return b.func(twinName, [...variables.params, ...(hasRoom ? savedLocals.map(b.id) : [])], [...head, ...body]);
}
