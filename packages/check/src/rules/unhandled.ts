// `unhandled`: an entry in the row of a module, or of a callback of the event loop.
import { Frame, GUESSED } from "../flow/activations";
import { messages } from "../messages";
import { isCertain, pathToPerform, stepsOf } from "./chains";
import type { Context } from "./context";

export function findUnhandled({ a, findings, options }: Context): void {
  for (const root of a.roots) {
    for (const { operation, capability, flags, links } of root.row) {
      const { effect, label, hasDefault } = operation;
      if (!effect || capability || hasDefault) continue;
      for (const link of links) {
        const path = flags & GUESSED ? undefined : pathToPerform([link], isCertain);
        if (path) {
          const masked = path.some(({ to: { owner }, to, from }) => owner instanceof Frame && to.skips > (from?.skips ?? 0));
          const message = root.kind === "later"
            ? messages.unhandledLater(label, effect.name)
            : messages.unhandled(label, effect.name, masked);
          findings.add(message, link.site, stepsOf(path));
        } else if (options.strict) {
          const doubtful = pathToPerform([link]);
          if (doubtful) findings.add(messages.maybeUnhandled(label), link.site, stepsOf(doubtful));
        }
      }
    }
  }
}
