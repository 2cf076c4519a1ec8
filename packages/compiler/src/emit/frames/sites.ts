// Takes the sites of a twin, with their landings. Numbers them, and puts the real call in the place of each.
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { become } from "../../ast/walk";
import type { Graph } from "../../flow/graph";
import type { Label, Step } from "../../flow/steps";
import type { Form, Module, Site } from "../../ir/model";
import { siteIn } from "../../ir/sites";
import { isCounted, twinCall } from "../twin-call";

/** What is left to do after a site, which its number tells the runtime; see `Frame.at`. */
type Kind = "plain" | "guarded" | "returns" | "drops";

function numbering(): (kind?: Kind) => number {
  const free = { plain: 2, guarded: 1, returns: -2, drops: -1 };
  return (kind = free.guarded < free.plain ? "guarded" : "plain") => {
    const id = free[kind];
    free[kind] += id > 0 ? 2 : -2;
    return id;
  };
}

function kindAt(steps: Step[], index: number, answer: string): Kind {
  if (steps[index].catcher) return "guarded";
  for (let hops = 0; hops < 16; hops++) {
    const step = steps[index];
    if (step.kind === "label") index++;
    else if (step.kind !== "run") break;
    else if (step.jumps[0]?.[0] === step.node) index = step.jumps[0][1].index;
    else if (step.node.type !== "ReturnStatement") break;
    else if (!step.node.argument) return "drops";
    else return (step.node.argument as t.Identifier).name === answer ? "returns" : "plain";
  }
  return "plain";
}

/** Whether every way to `label` makes the call of its one site, as the last thing that `before` does. */
function isOnlyWayTo({ sites, from }: Label, before: Step): boolean {
  if (sites.length > 1 || from.length > 0 || before.kind !== "run") return false;
  return siteIn(before.node)?.site === sites[0];
}

/** Sites on one line may share a number, since all that tells them apart is their line in a stack trace. */
const lineOf = (site: Site): unknown => site.loc?.start.line ?? site;

export interface Cases {
  /** For the sites in tail position, whose frames are entered only to add a line to a stack trace. */
  tails: t.SwitchCase[];
  landings: Map<Label, t.SwitchCase[]>;
}

export const newCase = (id: number, consequent: t.Statement[]): t.SwitchCase => ({
  type: "SwitchCase",
  test: b.num(id),
  consequent,
});

export function lowerSites({ steps, tails }: Graph, module: Module, form: Form, answer: string): Cases {
  const { helpers } = module;
  const twinName = form.name!;
  const take = numbering();
  const cases: Cases = { tails: [], landings: new Map() };

  /** An exception that comes to a frame is thrown by this call, which has the position of the site. */
  const check = (site: Site, helper: "got" | "stops" | "stopsBack", args: t.Expression[]): t.Expression =>
    b.at(site, b.callWith(b.at(site, helpers.get(helper)), args));
  const bare = (site: Site): t.Expression => twinCall(site, module, form);
  const callOf = (site: Site): t.Expression => (isCounted(site) ? helpers.call("back", bare(site)) : bare(site));

  const tailIds = new Map<unknown, number>();
  for (const [site, kind] of tails) {
    const key = kind === "returns" ? lineOf(site) : site;
    const needsFrame = site.site.kind !== "perform" || kind !== "returns";
    if (needsFrame && !tailIds.has(key)) {
      tailIds.set(key, take(kind));
      cases.tails.push(newCase(tailIds.get(key)!, [b.run(check(site, "got", []))]));
    }
    const helper = isCounted(site) ? "tailBack" : "tail";
    become(site, needsFrame ? helpers.call(helper, bare(site), b.num(tailIds.get(key)!), b.id(twinName)) : bare(site));
  }

  steps.forEach((step, index) => {
    if (step.kind !== "label") return;
    const { label } = step;
    if (label.sites.length === 0) return void (label.id = take());
    const kind = kindAt(steps, index, answer);
    const last = label.sites.at(-1)!;
    const lastLine = lineOf(last);
    const ids = new Map<unknown, number>();
    const landing: t.SwitchCase[] = [];
    for (const site of label.sites) {
      const line = lineOf(site);
      if (line === lastLine || ids.has(line)) continue;
      ids.set(line, take(kind));
      landing.push(newCase(ids.get(line)!, [b.run(check(site, "got", []))]));
    }
    label.id = take(kind);
    const countsBack = isCounted(last) && isOnlyWayTo(label, steps[index - 1]);
    const stops = check(last, countsBack ? "stopsBack" : "stops", [b.num(label.id)]);
    landing.push(newCase(label.id, [b.when(stops, [b.exit()])]));
    cases.landings.set(label, landing);
    if (countsBack) return become(last, bare(last));
    for (const site of label.sites) {
      const id = ids.get(lineOf(site));
      become(site, id ? helpers.call("marked", callOf(site), b.num(id)) : callOf(site));
    }
  });
  return cases;
}
