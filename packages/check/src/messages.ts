// Every message of the checker, with its code and its way out.

/** The numbers are those that editors show. */
export const CODES = {
  unhandled: 97001,
  escape: 97002,
  barrier: 97003,
  "resumed-twice": 97004,
  "multi-unsupported": 97005,
  affine: 97006,
  "dropped-continuation": 97007,
  unperformed: 97008,
  undeclared: 97009,
  throws: 97010,
  restricted: 97011,
  unknown: 97012,
  syntax: 97013,
  "lost-handler": 97014,
} as const;

export type Code = keyof typeof CODES;

export interface Message {
  readonly code: Code;
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly help: string;
}

const error = (code: Code, message: string, help: string): Message => ({ code, severity: "error", message, help });
const warning = (code: Code, message: string, help: string): Message => ({ code, severity: "warning", message, help });

const KEEP_INSIDE = "Use it inside the handle, or move the handle outward until it covers every use.";
const escape = (capability: string, how: string, help = KEEP_INSIDE): Message =>
  error("escape", `${capability} outlives its handler: ${how}.`, help);

/** How a message speaks of an operation. */
export interface Wording {
  readonly label: string;
  /** What handles it, and what does so until an async body has ended. */
  readonly handler: string;
  readonly lasting: string;
  /** Whether its clauses are plain, if that is known. */
  readonly isPlain: boolean | undefined;
  /** It belongs to effc/std, so the user writes no clauses for it. */
  readonly isStd: boolean;
}

type ReactCall = "component" | "callback";

const BY_REACT: Record<ReactCall, string> = {
  component: "while this component renders",
  callback: "by a callback that React calls",
};
const USE_PROVIDER = "run it through useHandled or useTask of effc/react, below a <Handlers> that handles it";
const TAKE_ALONG = 'wrap the callback in bindHandlers(…), or import "effc/context"';

export const messages = {
  unhandled: ({ label, handler }: Wording, masked: boolean) =>
    error(
      "unhandled",
      `${label} can be performed here with no handler${masked ? " left, because of a mask" : ""}.`,
      `Wrap the call in ${handler}.`,
    ),
  unhandledLater: ({ label, handler, isPlain }: Wording) =>
    error(
      "unhandled",
      `${label} can be performed by a callback that runs later, when no handler is in force.`,
      `Inside the callback, use ${handler}.` +
        (isPlain === false ? "" : ` To keep a ${isPlain ? "" : "plain "}handler from outside it, ${TAKE_ALONG}.`),
    ),
  unhandledInReact: ({ label, handler }: Wording, call: ReactCall) =>
    error(
      "unhandled",
      `${label} can be performed with no handler ${BY_REACT[call]}.`,
      `Handlers around root.render do not reach it. Wrap the call in ${handler}, or ${USE_PROVIDER}.`,
    ),
  unhandledInHook: ({ label, handler }: Wording) =>
    error(
      "unhandled",
      `${label} can be performed here, and no <Handlers> above this component handles it.`,
      `Render the component below one that does, or wrap the call in ${handler}.`,
    ),
  unhandledTags: ({ label, handler }: Wording, tags: readonly string[]) =>
    error(
      "unhandled",
      `${label} can be performed here with the tag "${tags.join('" or "')}", which nothing catches.`,
      `Give catchTags a handler for it, or wrap the call in ${handler}.`,
    ),
  lost: ({ label }: Wording) =>
    warning(
      "lost-handler",
      `${label} takes its default here, because this callback runs later, without the handler that it was made under.`,
      `To keep the handler, ${TAKE_ALONG}. If you mean the default, use withoutHandlers.`,
    ),
  lostInReact: ({ label }: Wording, call: ReactCall) =>
    warning(
      "lost-handler",
      `${label} is performed ${BY_REACT[call]}, so it takes its default and not the handler above it.`,
      `To reach a handler, ${USE_PROVIDER}. If you mean the default, use withoutHandlers.`,
    ),

  escapeInResult: (capability: string) => escape(capability, "it is in the result"),
  escapeInVariable: (capability: string, name: string) =>
    escape(capability, `it is stored in the outer variable \`${name}\``),
  escapeInContainer: (capability: string) => escape(capability, "it is stored in an object that was made outside"),
  escapeInPayload: (capability: string, operation: string) =>
    escape(capability, `it is sent with ${operation} to an outer handler`, "Send what you compute with it instead."),
  escapeLater: (capability: string) =>
    escape(
      capability,
      "a timer or another callback uses it later",
      "Under handleAsync, await the work instead. For a plain clause, wrap the callback in bindHandlers(…).",
    ),
  escapeInPromise: (capability: string) =>
    escape(capability, "it is used by a promise that is not awaited", "Await the promise, under handleAsync."),
  escapeByUse: (capability: string) => escape(capability, "it is used here, where that is not in force"),
  floatingAbort: ({ label, handler }: Wording) =>
    error(
      "escape",
      `${label} can be performed by a promise that is not awaited, after its handler has ended.`,
      `Await the promise, or handle it inside the async function with ${handler}.`,
    ),
  lateAbort: ({ label, lasting, isStd }: Wording) =>
    error(
      "escape",
      `${label} ${isStd ? "" : "has an abort clause, but "}can be performed after this handler has returned.`,
      `Use ${lasting}, and await the work inside it.`,
    ),

  barrier: ({ label, isStd }: Wording, frame: string) =>
    error(
      "barrier",
      `${label} ${isStd ? "suspends its caller" : "has a control clause"}, ` +
        `and no continuation can be captured through ${frame}.`,
      isStd
        ? "Call it from an ordinary function or a loop instead, and pass its result in."
        : "Perform it in an ordinary function instead, or give it a plain or an abort clause.",
    ),
  asyncBarrier: ({ label, lasting, isStd }: Wording) =>
    error(
      "barrier",
      isStd
        ? `${label} suspends its caller, which this handler cannot do to an async function.`
        : `${label} has a control clause, and is performed in an async function under handle.`,
      isStd && !lasting.startsWith("runAsync") ? "Call it from a function that is not async." : `Use ${lasting}.`,
    ),

  resumedTwice: (name: string, operation: string) =>
    error(
      "resumed-twice",
      `\`${name}\` may be used twice, but ${operation} is "once".`,
      `Use it once on each path, or declare ${operation} "multi".`,
    ),
  resumedAcross: (name: string, operation: string, multi: string) =>
    error(
      "resumed-twice",
      `\`${name}\` continues ${operation}, which is "once", and is used again each time ${multi} is resumed.`,
      `Declare ${operation} "multi", or put its handler outside that of ${multi}.`,
    ),
  multiOnGenerator: (name: string, operation: string) =>
    error(
      "multi-unsupported",
      `\`${name}\` may resume ${operation} twice, which the generator backend cannot do.`,
      'Use the backend "cps" or "auto".',
    ),
  multiInAsync: (name: string, operation: string) =>
    error(
      "multi-unsupported",
      `\`${name}\` may resume ${operation} twice, which handleAsync cannot do.`,
      "Handle it with handle, with no async function between that and the perform.",
    ),
  affineTwice: (name: string) =>
    error("affine", `\`${name}\` is affine, and may be used twice.`, "Use it once on each path, or make a second one."),
  affineAcross: (name: string, multi: string) =>
    error(
      "affine",
      `\`${name}\` is affine, and is live across ${multi}, which may be resumed many times.`,
      `Use it before ${multi}, or make it afterwards.`,
    ),
  dropped: (operation: string) =>
    warning(
      "dropped-continuation",
      `This clause may drop the continuation of ${operation} while a cleanup is pending, which then never runs.`,
      "Call resume.discard(), or use an abort clause.",
    ),
  unperformed: (operation: string) =>
    warning(
      "unperformed",
      `This request for ${operation} is never performed, so it does nothing.`,
      "Pass it to perform(…).",
    ),

  undeclared: (subject: string, operation: string, row: readonly string[]) =>
    error(
      "undeclared",
      `${subject} is declared ${row.length > 0 ? `to perform only ${row.join(", ")}` : "pure"}, but can perform ${operation}.`,
      `Handle it there, or declare it: @performs ${[...row, operation].join(", ")}`,
    ),
  noSuchEffect: (name: string) =>
    error(
      "undeclared",
      `@performs names ${name}, which is no effect or operation that is known here.`,
      "Check the spelling, and list names with commas between them.",
    ),
  throwsInFunction: (name: string, type: string) =>
    error(
      "throws",
      `${type} can be thrown here, and \`${name}\` neither catches nor declares it.`,
      `Catch it, or declare it: @throws {${type}}`,
    ),
  throwsAtRoot: (type: string) => error("throws", `${type} can be thrown here, and nothing catches it.`, "Catch it."),

  ambient: (name: string) =>
    error(
      "restricted",
      `\`${name}\` is ambient authority, which a restricted module may not use.`,
      "Take the device as an argument, or perform an effect.",
    ),
  unrestrictedImport: (specifier: string) =>
    error(
      "restricted",
      `"${specifier}" is not restricted, so a restricted module may not import it.`,
      "Take what you need of it as an argument, mark it @restricted too, or use it only inside enclosure(…).",
    ),

  unknownCall: (callee: string) =>
    error(
      "unknown",
      `What \`${callee}\` performs is not known.`,
      "Give it a type or a declaration with @performs or @pure.",
    ),
  unknownRequest: () =>
    error(
      "unknown",
      "Which operation is performed here is not known.",
      "Make the request from an effect that the checker can see.",
    ),
  unknownHandler: () =>
    error("unknown", "Which effect is handled here is not known.", "Name one effect that the checker can see."),
  givenAway: (what: string) =>
    error(
      "unknown",
      `${what} goes where the checker cannot follow it.`,
      "Handle its operations inside it, or declare the receiver's row.",
    ),
  maybeUnhandled: (operation: string) =>
    error(
      "unknown",
      `Whether ${operation} has a handler here depends on values that the checker cannot tell apart.`,
      "Name its handler directly.",
    ),
  maybeEnded: (operation: string) =>
    error(
      "unknown",
      `Whether the handler of ${operation} is still running when this bound function is called is not known.`,
      "Give the operation a plain clause.",
    ),
  limit: () =>
    error("unknown", "This function is called in too many ways to follow this one.", "Check fewer files at a time."),

  syntax: (text: string) => error("syntax", text, "Correct it: a file that does not parse cannot be checked."),
};
