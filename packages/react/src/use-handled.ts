import { useCallback, useContext } from "react";
import { expected } from "./errors";
import { Providers, under } from "./providers";

/** A provider may end the call early, and it then gives `undefined`. */
type Result<R> = R extends Promise<infer Value> ? Promise<Value | undefined> | undefined : R | undefined;

/** `callback`, under the handlers of the providers above. It is a new function only when `callback` or they change. */
export const useHandled = <A extends unknown[], R>(callback: (...args: A) => R): ((...args: A) => Result<R>) => {
  if (typeof callback !== "function") throw expected("useHandled", "a function", callback);
  const providers = useContext(Providers);
  return useCallback((...args) => under(providers, () => callback(...args)) as Result<R>, [providers, callback]);
};
