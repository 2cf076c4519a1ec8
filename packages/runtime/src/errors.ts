// Every message of the runtime.
import { type Clause, type Fn, MASK, type Operation, type Scope } from "./model";
import { R } from "./state";
import { Engine } from "./trace";

export type EffectErrorCode =
  "EFFC_UNHANDLED" | "EFFC_RESUMED_TWICE" | "EFFC_BARRIER" | "EFFC_ESCAPED" | "EFFC_MULTI_UNSUPPORTED";

export interface EffectError extends Error {
  readonly code: EffectErrorCode;
  /** The effect's name and the operation's, as in `State.get`. */
  readonly operation: string;
}

interface EffectErrorClass {
  new (code: EffectErrorCode, operation: string, message: string): EffectError;
  readonly prototype: EffectError;
}

/** Ends a message with the place where the manual explains its code. */
export const explained = (message: string, code: string): string =>
  `${message}\nSee ${code} in node_modules/effc/docs/troubleshooting.md`;

/** A broken rule of effect handling. `code` says which. */
export const EffectError: EffectErrorClass = /* @__PURE__ */ (() =>
  (R.EffectError ??= class EffectError extends Error {
    static {
      this.prototype.name = "EffectError";
    }
    constructor(
      readonly code: EffectErrorCode,
      readonly operation: string,
      message: string,
    ) {
      super(explained(`${operation} ${message}`, code));
    }
  }) as EffectErrorClass)();

export const nameOf = (operation: Operation): string => `${operation.effect.name}.${operation.name}`;

const failure = (code: EffectErrorCode, operation: Operation, message: string): EffectError =>
  new EffectError(code, nameOf(operation), message);

const IN_CALLBACK =
  ' A callback that runs later starts with no handlers, unless it is wrapped in bindHandlers or the program imports "effc/context".';

export function unhandled(operation: Operation): EffectError {
  const names = new Set<string>();
  for (let scope: Scope | undefined = R.now.scope; scope; scope = scope.parent) {
    if (scope.effect) names.add(scope.kind & MASK ? `mask(${scope.effect.name})` : scope.effect.name);
  }
  const inForce = [...names].join(", ") || "none";
  const { name, handledBy = `handle(${name}, ...), or give it a default` } = operation.effect;
  const wayOut = `Wrap the call in ${handledBy}.${R.isAmbient ? "" : IN_CALLBACK}`;
  return failure("EFFC_UNHANDLED", operation, `has no handler (in force: ${inForce}). ${wayOut}`);
}

const resumedTwice = (operation: Operation): EffectError =>
  failure("EFFC_RESUMED_TWICE", operation, `was resumed twice. Declare it "multi" to allow that.`);

const multiUnsupported = (operation: Operation): EffectError =>
  failure(
    "EFFC_MULTI_UNSUPPORTED",
    operation,
    "was resumed twice through a generator, an async function or a twin of the generator backend. " +
      `Perform it in ordinary functions, on the "cps" backend.`,
  );

export const usedUp = (operation: Operation): Error => (operation.multi ? multiUnsupported : resumedTwice)(operation);

export const escaped = (operation: Operation): EffectError =>
  failure("EFFC_ESCAPED", operation, "was sent to a handler that is no longer in force. Perform it inside the handle.");

/** A bundle may have left out barrier.ts, which knows frames by the names that a minifier takes away. */
const SOME_BARRIER =
  "a frame on this error's stack: a native function, an accessor, a constructor, or code that effc did not compile. " +
  "Perform outside it, or use a plain or abort clause. A development build names the frame.";

/** A control clause cannot be reached from here. `above` is the function that the performer called. */
export const uncapturable = ({ handler }: Scope, { operation }: Clause, above: Fn): EffectError =>
  handler.active === 0
    ? escaped(operation)
    : failure(
        "EFFC_BARRIER",
        operation,
        `has a control clause, but cannot be captured through ${R.blame?.(above) ?? SOME_BARRIER}`,
      );

export const sealed = (): TypeError => new TypeError("Code in an enclosure cannot change the handlers in force");

export const alreadyRunning = (): TypeError =>
  new TypeError("Generator is already running: it was used while a call inside it was suspended");

export const MAX_FRAMES = 4_000_000;

export const tooDeep = (): RangeError => new RangeError(`Maximum call stack size exceeded (${MAX_FRAMES} effc frames)`);

export const typeName = (value: unknown): string => (value === null ? "null" : typeof value);

export const expected = (what: string, got: unknown): TypeError =>
  new TypeError(`effc expected ${what}, but got ${typeof got === "string" ? `"${got}"` : typeName(got)}`);

const refusing = (value: unknown): Fn =>
  function refuse(): never {
    const error = new TypeError(`${typeName(value)} is not a function`);
    Engine.captureStackTrace?.(error, refuse);
    throw error;
  };

/** The engine's own message would name a helper. The error waits for the call, since the arguments are evaluated first. */
export const callable = (value: unknown): Fn => (typeof value === "function" ? (value as Fn) : refusing(value));

export const noSuchOperation = ([effect, ...operations]: string[], name: string): TypeError =>
  new TypeError(`${effect} has no operation "${name}". Its operations are: ${operations.join(", ")}`);
