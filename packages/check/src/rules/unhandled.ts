// `unhandled` and `lost-handler`: an entry in the row of a module, of a callback that runs later, or of a component.
// It is the first if the operation has no default, and the second if it has one that a handler was meant to replace.
import { callersOf, Frame, GUESSED, type Activation, type Entry, type Link } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import { hasClause } from "../flow/handlers";
import { uncaughtTags } from "../flow/tags";
import type { Operation } from "../flow/values";
import { messages, type Message } from "../messages";
import { modelOf } from "../std";
import { givenCallback, reportAtCallers } from "./blame";
import { mayBorrowHandler } from "./borrowing";
import { handlerStep, pathToPerform, stepsOf, stepsTo } from "./chains";
import type { Context } from "./context";
import { isCertain } from "./doubts";
import { wordingOf } from "./wording";

export function findUnhandled(context: Context): void {
  const { a, findings, options } = context;
  const lacksHandler = (link: Link): boolean => isCertain(link) && !mayBorrowHandler(a, link);
  for (const root of a.roots) {
    for (const entry of root.row) {
      const { operation, capability, flags } = entry;
      if (!operation.effect || capability) continue;
      const lost = operation.hasDefault ? handlerLeftBehind(a, root, entry) : undefined;
      if (operation.hasDefault && !lost) continue;
      for (const link of startsOf(root, entry)) {
        const path = flags & GUESSED ? undefined : pathToPerform([link], lacksHandler);
        if (path) report(context, root, path, lost);
        else if (options.strict && !lost) {
          const doubtful = pathToPerform([link]);
          if (!doubtful) continue;
          findings.add(messages.maybeUnhandled(wordingOf(a, doubtful).label), link.site, stepsOf(doubtful));
        }
      }
    }
  }
}

/** A component has no handlers wherever it is used, so the fault is in its body. */
const startsOf = ({ react }: Activation, { links }: Entry): Link[] =>
  react === "component" ? links.flatMap((link) => link.from?.links ?? link) : links;

function report(context: Context, root: Activation, path: Link[], lost: Frame | undefined): void {
  const [{ site, to }] = path;
  const handler = lost ? [handlerStep(lost, "installs the handler")] : [];
  const message = messageFor(context.a, root, path, lost !== undefined);
  // One use of a component may lack a provider that the others have.
  const renders = usesProviders(path) ? stepsTo(root).filter(({ text }) => text.startsWith("renders")) : [];
  const wasGiven = root.kind === "module" || root.react === "component" ? () => false : givenCallback(path);
  reportAtCallers(context, message, { caller: to.owner, site }, wasGiven, (calls) => [
    ...handler,
    ...renders.slice(-3),
    ...calls,
    ...stepsOf(path),
  ]);
}

const usesProviders = (path: readonly Link[]): boolean =>
  path.some(({ site }) => site.getSourceFile() === modelOf("effc/react"));

function messageFor(a: Analysis, root: Activation, path: Link[], isLost: boolean): Message {
  const wording = wordingOf(a, path);
  const tags = uncaughtTags(path);
  if (isLost) return root.react ? messages.lostInReact(wording, root.react) : messages.lost(wording);
  if (tags.length > 0) return messages.unhandledTags(wording, tags);
  if (root.react && usesProviders(path)) return messages.unhandledInHook(wording);
  if (root.react) return messages.unhandledInReact(wording, root.react);
  if (root.kind === "later" && !root.immediate) return messages.unhandledLater(wording);
  const masked = path.some(({ to, from }) => to.owner instanceof Frame && to.skips > (from?.skips ?? 0));
  return messages.unhandled(wording, masked);
}

/** The handler that was in force where this root was put off, or that a provider above it supplies. */
function handlerLeftBehind(a: Analysis, root: Activation, { operation, skips }: Entry): Frame | undefined {
  // A default that needs a handler of its own is not silent, and is reported as `unhandled`.
  const fails = root.row.some((other) => other.unless?.operation === operation && !other.operation.hasDefault);
  if (root.kind !== "later" || skips > 0 || fails) return undefined;
  return handlerAround(a, root, operation);
}

function handlerAround(a: Analysis, root: Activation, operation: Operation): Frame | undefined {
  const seen = new Set([root]);
  for (const one of seen) {
    const frame = one.kind === "body" ? (one.creator as Frame) : undefined;
    const covers = frame?.effects.has(operation.effect!);
    if (covers && hasClause(a, frame!, operation)) return frame;
    // `withoutHandlers` and `mask` say that the handlers further out are not wanted.
    if (one.immediate || one.kind === "probe" || (covers && frame!.form === "mask")) continue;
    for (const next of [...callersOf(one), ...(a.react.supplied.get(one) ?? [])]) seen.add(next);
  }
  return undefined;
}
