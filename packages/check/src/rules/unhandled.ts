// `unhandled`: an entry in the row of a module, or of a callback of the event loop.
import { Frame, GUESSED } from "../flow/activations";
import { handlerFor, messages } from "../messages";
import { pathToPerform, stepsOf } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";

export function findUnhandled({ a, findings, options }: Context): void {
  for (const root of a.roots) {
    for (const { operation, capability, flags, links } of root.row) {
      const { effect, label, hasDefault } = operation;
      if (!effect || capability || hasDefault) continue;
      for (const link of links) {
        const path = flags & GUESSED ? undefined : pathToPerform([link], isCertain);
        if (path) {
          const masked = path.some(
            ({ to: { owner }, to, from }) => owner instanceof Frame && to.skips > (from?.skips ?? 0),
          );
          const handler = handlerFor(effect.name, a.sources.isLibrary(path.at(-1)!.site.getSourceFile()));
          const message =
            root.kind === "later"
              ? messages.unhandledLater(label, handler)
              : messages.unhandled(label, handler, masked);
          findings.add(message, link.site, stepsOf(path));
        } else if (options.strict) {
          const doubtful = pathToPerform([link]);
          if (doubtful) findings.add(messages.maybeUnhandled(label), link.site, stepsOf(doubtful));
        }
      }
    }
  }
}
