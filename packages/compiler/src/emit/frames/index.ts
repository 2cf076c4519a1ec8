// Takes the normal form of a twin. Gives the twin: a `switch` with one case for each continuation, and the code that saves
// a frame. The runtime enters a frame by calling the twin again with the saved variables, so they are all parameters.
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
import { flatten } from "../../flow/graph";
import { liveAcrossSites, type Mentions, mentionsIn, neededAtStart } from "../../flow/liveness";
import type { Label } from "../../flow/steps";
import type { Form, Module } from "../../ir/model";
import { holdRounds } from "./rounds";
import { lowerSites, newCase } from "./sites";

/** Each parameter makes every call slower, and engines limit their number. */
const MAX_PARAMETERS = 64;
/** How many variables a frame holds by itself. */
const FRAME_FIELDS = 6;
const NO_MENTIONS: Mentions = { reads: new Set(), writes: new Set() };

export function emitFrames(module: Module, form: Form): void {
  const { helpers } = module;
  const twinName = form.name!;
  const variables = form.variables!;
  const [at, value, catcher, run, error] = ["at$", "v$", "catch$", "run$", "error$"].map((hint) =>
    module.names.shared(hint),
  );
  const params = form.params.map(parameterName);
  const own = new Set([...params, ...variables.own, ...form.locals]);
  const graph = flatten(form.block.body, {
    answer: value,
    isOwn: (local) => own.has(local),
    isTemp: (local) => variables.temps.has(local),
    hasCells: variables.cells.length > 0,
  });
  const { steps } = graph;
  const catches = steps.some((step) => step.kind === "catch");
  const saves = steps.some((step) => step.kind === "label" && step.label.sites.length > 0);
  const locals = [...[...own].slice(new Set(params).size), ...(graph.usesAnswer || catches ? [value] : [])];

  const names = new Map(variables.rounds);
  for (const name of [...params, ...locals]) names.set(name, name);
  const mentions = steps.map((step): Mentions => {
    if (step.kind === "catch") return { reads: NO_MENTIONS.reads, writes: new Set([step.name]) };
    const matters = step.kind === "run" && (saves || variables.rounds.size > 0);
    return matters ? mentionsIn(step.node, names, variables.temps) : NO_MENTIONS;
  });
  // In the copy of a clause, each `resume` will be given the handler, which the normal form does not mention.
  const always = [...variables.cells, ...variables.kept, ...(form.region ? [params[0]] : [])];
  const live = new Set(saves ? [...liveAcrossSites(steps, mentions, names), ...always] : []);

  const { tails, landings } = lowerSites(graph, module, form, value);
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
    !variables.usesArguments && form.params.at(-1)?.type !== "RestElement" && saved.length <= MAX_PARAMETERS;
  const declared = hasRoom ? locals.filter((name) => !live.has(name)) : [...locals, ...ours];
  const head: t.Statement[] = declared.length > 0 ? [b.declareAll(declared)] : [];
  if (hasRoom) {
    // A caller may pass more arguments than the function takes.
    const hoisted = variables.hoisted.filter((name) => live.has(name));
    const shown = variables.kept.filter((name) => !params.includes(name));
    const early = saves ? [...neededAtStart(steps, mentions, names, hoisted, variables.cells), ...shown] : [];
    const unset = [...new Set([...early, ...ours])];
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
    const owner = [b.id(twinName), variables.usesThis ? b.self() : b.undef()];
    const frame =
      values.length > FRAME_FIELDS
        ? helpers.call("saveAll", ...owner, b.array(values))
        : helpers.call("save", ...owner, ...values);
    const cells = variables.cells.map(b.id);
    const single = variables.isSingle ? [b.bool(true)] : [];
    body.push(b.ret(cells.length > 0 ? helpers.call("withCells", frame, b.array(cells), ...single) : frame));
  }
  if (catches) {
    const rethrow = b.when(b.not(b.assign(b.id(at), b.id(catcher))), [b.raise(b.id(error))]);
    body = [b.tryCatch(body, error, [rethrow, b.set(b.id(value), b.id(error))])];
  }
  if (loops)
    body = [b.labelled(run, { ...b.forever(b.single(body)), init: b.declare("var", at, helpers.call("entered")) })];
  if (hasRoom) form.params.push(...savedLocals.map(b.id));
  form.block.body = [...head, ...body];
}
