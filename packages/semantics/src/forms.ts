// The forms: the functions that `effc` exports.

export type Form =
  | "effect"
  | "perform"
  | "handle"
  | "handleShallow"
  | "handleAsync"
  | "mask"
  | "bindHandlers"
  | "withoutHandlers";

interface FormFacts {
  /** Whether its caller can be captured while it runs. Exactly these forms have a twin. */
  suspends: boolean;
  /** Whether it is called as `form(effects, body, clauses)`, and installs a handler. */
  handles: boolean;
}

export const FORMS: Readonly<Record<Form, FormFacts>> = {
  effect: { suspends: false, handles: false },
  perform: { suspends: true, handles: false },
  handle: { suspends: true, handles: true },
  handleShallow: { suspends: true, handles: true },
  // Its body runs inside a promise.
  handleAsync: { suspends: false, handles: true },
  mask: { suspends: true, handles: false },
  bindHandlers: { suspends: false, handles: false },
  withoutHandlers: { suspends: true, handles: false },
};

export const isForm = (name: string): name is Form => Object.hasOwn(FORMS, name);
