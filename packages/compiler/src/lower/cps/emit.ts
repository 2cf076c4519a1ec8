// Takes the steps of a twin. Gives its body: a `switch` with one case for each continuation, and the code that
// saves a frame and enters it again.
//
//   if (reentered()) var { at, v, a: total } = this;
//   switch (at) {
//     case 0: at = 2; if (returned(v = call(f)(x))) break;
//     case 2: return total + got(v);
//   }
//   return save(v, f$cps, at, total);
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { lowerSite } from "../../normalise/site";
import type { Context } from "../context";
import type { Label, Step } from "./graph";
import { liveAcrossSites, type Mentions, mentionsIn } from "./liveness";
import { holdRounds } from "./rounds";

export interface Variables {
  params: string[];
  locals: string[];
  temps: Set<string>;
  cells: string[];
  /** The names under which closures hold the variables of one round of a loop. */
  rounds: Map<string, string>;
}

const FIELDS = ["a", "b", "c", "d"];
type CallStep = Extract<Step, { kind: "call" }>;

/** Whether all that follows step `index` is to return `undefined`. */
function endsAfter(steps: Step[], index: number): boolean {
  for (let hops = 0, next = index + 1; hops < 16; hops++) {
    const step = steps[next];
    if (step.kind === "label") next++;
    else if (step.kind !== "run") return false;
    else if (step.jumps[0]?.[0] === step.node) next = step.jumps[0][1].index;
    else return step.node.type === "ReturnStatement" && !step.node.argument;
  }
  return false;
}

/** The number of a site's case tells the machine what kind of place it is; see `Frame.at`. */
function numberLabels(steps: Step[], passesOn: (step: CallStep) => boolean): void {
  const free = { even: 2, odd: 1, tail: -2, last: -1 };
  const take = (kind: keyof typeof free): number => {
    const id = free[kind];
    free[kind] += id > 0 ? 2 : -2;
    return id;
  };
  steps.forEach((step, index) => {
    if (step.kind === "label") step.label.id = take(free.odd < free.even ? "odd" : "even");
    if (step.kind !== "call" || passesOn(step)) return;
    step.label.id = take(
      step.catcher ? "odd" : step.returns ? "tail" : !step.target && endsAfter(steps, index) ? "last" : "even",
    );
  });
}

export function emit(ctx: Context, twinName: string, steps: Step[], variables: Variables): t.Statement[] {
  const { helpers, unit } = ctx;
  const [at, value, catcher, run, error] = ["at$", "v$", "catch$", "run$", "error$"].map((hint) =>
    unit.names.shared(hint),
  );
  const names = new Map([
    ...[...variables.params, ...variables.locals].map((name) => [name, name] as const),
    ...variables.rounds,
  ]);
  const none: Mentions = { reads: new Set(), writes: new Set() };
  const mentions = steps.map((step): Mentions => {
    if (step.kind === "catch") return { ...none, writes: new Set([step.name]) };
    return step.kind === "label" ? none : mentionsIn(step.node, names, (name) => variables.temps.has(name));
  });
  const catches = steps.some((step) => step.kind === "catch");
  const jumps = catches || steps.some((step) => step.kind === "label");
  // A `perform` in tail position needs no frame, unless there are cells for a second resumption to reset.
  const passesOn = ({ returns, site, catcher }: CallStep): boolean =>
    returns && site.site === "perform" && !catcher && variables.cells.length === 0;
  numberLabels(steps, passesOn);

  const cases: t.SwitchCase[] = [];
  const open = (id: number): number => cases.push({ type: "SwitchCase", test: b.num(id), consequent: [] });
  const add = (...nodes: t.Statement[]): number => cases.at(-1)!.consequent.push(...nodes);
  const goTo = ({ id }: Label): t.Statement[] => [b.set(b.id(at), b.num(id)), b.again(run)];

  const inRound = (index: number, node: t.Statement): t.Statement =>
    [...mentions[index].reads].some((name) => variables.rounds.has(name)) ? holdRounds(node, variables.rounds) : node;

  function call(step: CallStep, index: number): void {
    const { site, node, target, label } = step;
    const { call, check } = lowerSite(site, helpers);
    const made: t.Statement[] = passesOn(step)
      ? [b.ret(call)]
      : [
          b.set(b.id(at), b.num(label.id)),
          b.when(helpers.call(check, b.assign(b.id(value), call)), [b.exit(jumps ? run : undefined)]),
        ];
    made[0].leadingComments = node.leadingComments;
    add(...made.slice(0, -1), inRound(index, b.at(site, made.at(-1)!)));
    if (passesOn(step)) return;
    open(label.id);
    const answer = b.at(site, b.call(b.at(site, helpers.get("got")), b.id(value)));
    add(b.at(site, step.returns ? b.ret(answer) : target ? b.set(target, answer) : b.run(answer)));
  }

  open(0);
  steps.forEach((step, index) => {
    if (step.kind === "call") call(step, index);
    else if (step.kind === "catch") add(b.set(b.id(step.name), b.id(value)));
    else if (step.kind === "label") {
      const isCatcher = steps[index + 1].kind === "catch";
      if (isCatcher || step.label.from.length > 0) open(step.label.id);
      const sources = [...step.label.from, steps[index - 1] ?? { catcher: undefined }];
      if (isCatcher || sources.some((source) => source.catcher !== step.catcher))
        add(b.set(b.id(catcher), b.num(step.catcher?.id ?? 0)));
    } else if (step.jumps[0]?.[0] === step.node) add(...goTo(step.jumps[0][1]));
    else {
      for (const [node, label] of step.jumps) Object.assign(node, { label: undefined }, b.block(goTo(label)));
      add(inRound(index, step.node));
    }
  });

  const { locals } = variables;
  const cells = new Set(variables.cells);
  const live = liveAcrossSites(steps, mentions, names);
  const saved = [...new Set([...variables.params, ...locals])].filter((name) => live.has(name) || cells.has(name));
  const isSaved = new Set(saved);
  if (catches) saved.push(catcher);
  const overflows = saved.length > FIELDS.length;
  const inFields = saved.slice(0, overflows ? FIELDS.length - 1 : undefined);
  const inArray = saved.slice(inFields.length);

  const fields = [
    b.property("at", b.id(at)),
    b.property("v", b.id(value)),
    ...inFields.map((name, i) => b.property(FIELDS[i], b.id(name))),
  ];
  if (overflows)
    fields.push(b.property(FIELDS.at(-1)!, b.objectPattern(inArray.map((name, i) => b.property(i, b.id(name))))));
  const kept = [...inFields.map(b.id), ...(overflows ? [b.array(inArray.map(b.id))] : [])];
  const frame = helpers.call("save", b.id(value), b.id(twinName), b.id(at), ...kept);

  let dispatch: t.Statement = { type: "SwitchStatement", discriminant: b.id(at), cases };
  if (catches) {
    const rethrow = b.when(b.not(b.assign(b.id(at), b.id(catcher))), [b.raise(b.id(error))]);
    dispatch = b.tryCatch([dispatch], error, [rethrow, b.set(b.id(value), b.id(error))]);
  }
  const declared = b.declareAll([at, ...locals.filter((name) => !isSaved.has(name))]);
  declared.declarations[0].init = b.num(0);
  return [
    declared,
    b.when(helpers.call("reentered"), [b.declare("var", b.objectPattern(fields), b.self())]),
    jumps ? b.labelled(run, b.forever(dispatch)) : dispatch,
    b.ret(variables.cells.length > 0 ? helpers.call("withCells", frame, b.array(variables.cells.map(b.id))) : frame),
  ];
}
