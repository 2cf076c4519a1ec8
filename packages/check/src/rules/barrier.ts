// `barrier`: a control clause is reached through a frame that no continuation can hold.
import { BARRIERS } from "@effc/semantics";
import { ASYNC, BARRIER } from "../flow/activations";
import { messages } from "../messages";
import { originsOf, stepsOf } from "./chains";
import type { Context } from "./context";

export function findBarriers({ a, findings }: Context): void {
  for (const frame of a.frames) {
    for (const [entry, kinds] of frame.handled) {
      const flag = entry.flags & BARRIER || (frame.spans ? 0 : entry.flags & ASYNC);
      if (!kinds.has("control") || !flag) continue;
      const { label } = entry.operation;
      for (const [origin, path] of originsOf(entry, flag)) {
        const message =
          flag === ASYNC
            ? messages.asyncBarrier(label)
            : messages.barrier(label, origin.edge?.call.barrier ?? BARRIERS.native);
        const handler = { node: frame.site, text: `handles ${label} with a control clause` };
        findings.add(message, origin.site, [handler, ...stepsOf(path)]);
      }
    }
  }
}
