// `unhandled`: an entry in the row of a module, or of a callback of the event loop.
import { callersOf, Frame, GUESSED, reachable, type Activation, type Link } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import { handlerFor, messages } from "../messages";
import { pathToPerform, stepsOf } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";

/**
 * May this call have a handler that its own callers lack? A generator falls back on those that it was made under. A
 * callback that a package's object keeps, such as a route, has those around any call into that object.
 */
function mayBorrowHandler(a: Analysis, { edge, to: { operation } }: Link): boolean {
  if (!edge) return false;
  const { callee, call } = edge;
  const lenders = callee.code?.generator ? [callee.creator!] : (call.keeper && a.packageCallers.get(call.keeper)) || [];
  const handles = (one: Activation): boolean =>
    one instanceof Frame && one.form !== "mask" && one.effects.has(operation.effect!);
  const around = (one: Activation): Activation[] => (a.roots.includes(one) ? [] : callersOf(one));
  return [...lenders].some((lender) => lender !== call.caller && [...reachable(lender, around)].some(handles));
}

export function findUnhandled({ a, findings, options }: Context): void {
  const lacksHandler = (link: Link): boolean => isCertain(link) && !mayBorrowHandler(a, link);
  for (const root of a.roots) {
    for (const { operation, capability, flags, links } of root.row) {
      const { effect, label, hasDefault } = operation;
      if (!effect || capability || hasDefault) continue;
      for (const link of links) {
        const path = flags & GUESSED ? undefined : pathToPerform([link], lacksHandler);
        if (path) {
          const masked = path.some(
            ({ to: { owner }, to, from }) => owner instanceof Frame && to.skips > (from?.skips ?? 0),
          );
          const handler = handlerFor(effect.name, a.sources.isLibrary(path.at(-1)!.site.getSourceFile()));
          const message =
            root.kind === "later" && !root.immediate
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
