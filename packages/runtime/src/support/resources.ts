// `using` and `await using` inside functions. The compiler turns each into a `try` whose `finally` calls the disposer.
import { isAbort } from "../unwinding";
import type { Fn } from "../model";
import { isObject } from "../state";

type WellKnown = Record<string, symbol | undefined>;
const symbolFor = (name: string): symbol => (Symbol as unknown as WellKnown)[name] ?? Symbol.for(`Symbol.${name}`);

/** The method that disposes of `resource`; none for `null` and `undefined`. */
export function disposerOf(resource: unknown, isAsync?: boolean): Fn | undefined {
  if (resource == null) return undefined;
  const methods = (isObject(resource) ? resource : {}) as Record<symbol, unknown>;
  const asyncMethod = isAsync ? methods[symbolFor("asyncDispose")] : undefined;
  const method = asyncMethod ?? methods[symbolFor("dispose")];
  if (typeof method !== "function") throw new TypeError("The value of a `using` declaration is not disposable");
  if (!isAsync || asyncMethod) return method as Fn;
  return async function (this: unknown): Promise<void> {
    method.call(this);
  };
}

/** What to throw when a disposer throws `error` while `pending` (a list of one, or none) is on its way. */
export function suppressing(error: unknown, pending: [unknown] | undefined): unknown {
  if (!pending || isAbort(pending[0]) || isAbort(error)) return error;
  const message = "An error was suppressed during disposal.";
  if (typeof SuppressedError === "function") return new SuppressedError(error, pending[0], message);
  return Object.assign(new Error(message), { name: "SuppressedError", error, suppressed: pending[0] });
}
