// `barrier`: a control clause is reached through a frame that no continuation can hold.
import { BARRIERS } from "@effc/semantics";
import type { Step } from "../findings";
import { ASYNC, BARRIER } from "../flow/activations";
import { messages } from "../messages";
import { givenCallback, reportAtCallers } from "./blame";
import { mayBorrowHandler } from "./borrowing";
import { handlerStep, originsOf, stepsOf } from "./chains";
import type { Context } from "./context";
import { wordingOf } from "./wording";

export function findBarriers(context: Context): void {
  const { a } = context;
  for (const frame of a.frames) {
    for (const [entry, kinds] of frame.handled) {
      const flag = entry.flags & BARRIER || (frame.spans ? 0 : entry.flags & ASYNC);
      if (!kinds.has("control") || !flag) continue;
      for (const [origin, path] of originsOf(entry, flag)) {
        if (path.some((link) => mayBorrowHandler(a, link, frame))) continue;
        const wording = wordingOf(a, path);
        const text = wording.isStd ? "installs the handler" : `handles ${wording.label} with a control clause`;
        const chain = (): Step[] => [handlerStep(frame, text), ...stepsOf(path)];
        // An async function is not at fault for the handler that it is put under.
        if (flag === ASYNC) {
          const at = { caller: frame, site: frame.site };
          reportAtCallers(context, messages.asyncBarrier(wording), at, givenCallback(path), chain);
        } else {
          const message = messages.barrier(wording, origin.edge?.call.barrier ?? BARRIERS.native);
          const at = { caller: origin.to.owner, site: origin.site };
          reportAtCallers(context, message, at, givenCallback(path.slice(path.indexOf(origin))), chain);
        }
      }
    }
  }
}
