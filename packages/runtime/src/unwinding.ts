import type { Abort } from "./model";
import { isObject, R } from "./state";

interface UnwindingClass {
  new (abort: Abort): object;
  abortOf(value: object): Abort | undefined;
}

const unwindingClass = (): UnwindingClass =>
  class Unwinding {
    readonly #abort: Abort;
    constructor(abort: Abort) {
      this.#abort = abort;
    }
    static abortOf(value: object): Abort | undefined {
      return #abort in value ? value.#abort : undefined;
    }
    static {
      const [name, code, message] = ["EffectAbort", "EFFC_ABORT", "effc is unwinding to a handler: rethrow this"];
      const fields = Object.getOwnPropertyDescriptors({ name, code, message, stack: `${name}: ${message}` });
      // Whoever catches one must not find `abortOf`, which leads to the handler.
      Reflect.deleteProperty(this.prototype, "constructor");
      Object.setPrototypeOf(Object.defineProperties(this.prototype, fields), Error.prototype);
    }
  };

/** What is thrown for an abort. It is an `Error` to whoever catches it, without the cost of a stack trace. */
export const Unwinding = /* @__PURE__ */ (() => (R.Unwinding ??= unwindingClass()) as UnwindingClass)();

export const abortOf = (value: unknown): Abort | undefined => (isObject(value) ? Unwinding.abortOf(value) : undefined);

export const isAbort = (value: unknown): boolean => abortOf(value) !== undefined;
