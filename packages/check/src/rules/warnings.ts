// `dropped-continuation` and `unperformed`: legal, and seldom meant.
import type TS from "typescript";
import type { Request } from "../flow/values";
import { messages } from "../messages";
import type { FunctionCode } from "../syntax/ir";
import { isDiscarded } from "../syntax/nodes";
import { canAvoid, pendingCleanup } from "../syntax/order";
import { descend, stepsOf } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";

/** Is there a way through the clause on which its first parameter is not even mentioned? */
function mayDrop({ parameters: [resume], node, arguments: object }: FunctionCode): boolean {
  if (object || (resume && resume.target.kind !== "variable")) return false;
  const reads = resume?.target.kind === "variable" ? resume.target.binding.reads : [];
  return canAvoid(
    (node as TS.FunctionLikeDeclaration).body!,
    reads.map((read) => read.node),
  );
}

export function findDroppedContinuations({ a, findings }: Context): void {
  for (const frame of a.frames) {
    for (const {
      call: { cause, args },
      callee: { code },
    } of frame.calls) {
      const continuation = cause && frame.continuations.get(cause);
      if (!continuation || !code || !args.at(0).includes(continuation) || !mayDrop(code)) continue;
      if (a.sources.isLibrary(code.node.getSourceFile())) continue;
      for (const [link, path] of descend(cause.links, isCertain)) {
        const cleanup = link.to.owner.code && pendingCleanup(link.site);
        if (!cleanup) continue;
        const steps = [...stepsOf(path()), { node: cleanup, text: "has yet to run this" }];
        findings.add(messages.dropped(cause.operation.label), code.node, steps);
        break;
      }
    }
  }
}

/** Where the request ends up: a helper that returns one is not at fault. */
function destinationOf(request: Request): TS.Node {
  let { site, owner } = request;
  while (
    owner?.code &&
    owner.callers.length === 1 &&
    !owner.callers[0].call.callback &&
    owner.result.values.includes(request)
  ) {
    ({ site, creator: owner } = owner);
  }
  return site;
}

export function findUnperformed({ a, findings }: Context): void {
  const used = new Set(a.requests.filter((request) => request.used).map(destinationOf));
  for (const request of a.requests) {
    const site = destinationOf(request);
    if (!used.has(site) || isDiscarded(site)) findings.add(messages.unperformed(request.operation.label), site);
  }
}
