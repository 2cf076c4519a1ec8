// Scopes that share an `AbortSignal` share one listener on it, so that no host warns of a leak.
import { expected } from "../errors";
import type { Scope } from "./model";
import { failScope } from "./scheduler";

interface Listener {
  scopes: Set<Scope>;
  abort: () => void;
}

const listeners = /* @__PURE__ */ new WeakMap<AbortSignal, Listener>();

const stop = (scope: Scope, signal: AbortSignal): void => {
  if (!scope.closing) failScope(scope, signal.reason);
};

const listenerOn = (signal: AbortSignal): Listener => {
  const scopes = new Set<Scope>();
  const listener = { scopes, abort: () => scopes.forEach((scope) => stop(scope, signal)) };
  signal.addEventListener("abort", listener.abort);
  listeners.set(signal, listener);
  return listener;
};

/** Fails `scope` when `signal` aborts. Returns a function that stops listening. */
export const listen = (scope: Scope, signal: AbortSignal | undefined): (() => void) | undefined => {
  if (signal === undefined) return undefined;
  if (typeof signal?.addEventListener !== "function") throw expected("signal", "an AbortSignal", signal);
  if (signal.aborted) return void stop(scope, signal);
  const { scopes, abort } = listeners.get(signal) ?? listenerOn(signal);
  scopes.add(scope);
  return () => {
    if (!scopes.delete(scope) || scopes.size > 0) return;
    signal.removeEventListener("abort", abort);
    listeners.delete(signal);
  };
};
