// Takes the normal form of a twin. If nothing is left to do after any of its sites, it needs no cases.
//
//   (x) => g(x + 1)   =>   if (reentered()) return got(this.v); return tail(call(g)(x + 1), returned(), f$cps);
import type * as t from "@babel/types";
import * as b from "../../ast/build";
import { eachChild } from "../../ast/walk";
import type { Helpers } from "../../helpers";
import { lowerSite, type Site } from "../../normalise/site";
import { siteIn } from "../../normalise/statements";

export function tailOnly(body: t.Statement[], twinName: string, helpers: Helpers): t.Statement[] | undefined {
  const returns: t.ReturnStatement[] = [];
  let fits = true;
  function visit(node: t.Node, guarded: boolean): void {
    if (!fits || !/Statement$|^SwitchCase$|^CatchClause$/.test(node.type)) return;
    const found = siteIn(node as t.Statement);
    if (!found) eachChild(node, (child) => visit(child, guarded || node.type === "TryStatement"));
    else if (found.returns && !guarded) returns.push(node as t.ReturnStatement);
    else fits = false;
  }
  for (const node of body) visit(node, false);

  // A frame with no case can name only one line in a stack trace.
  const calls = returns.map(({ argument }) => argument as Site).filter(({ site }) => site !== "perform");
  if (!fits || calls.length > 1) return undefined;
  for (const node of returns) {
    const site = node.argument as Site;
    const { call, check } = lowerSite(site, helpers);
    node.argument = site.site === "perform" ? call : helpers.call("tail", call, helpers.call(check), b.id(twinName));
  }
  const entries = calls.map((site) => {
    const answer = b.at(site, b.call(b.at(site, helpers.get("got")), b.member(b.self(), "v")));
    return b.when(helpers.call("reentered"), [b.ret(answer)]);
  });
  return [...entries, ...body];
}
