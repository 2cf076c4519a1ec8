// Takes the divisions in force into each callback that enclosed code leaves behind, whether or not it was compiled.
import { asRoot, calls, isConfined, keepScope, within } from "./call";
import { forgetSuspension, R, type Scope } from "./handlers";
import { settleWritten } from "./membrane/bytes";
import { outward } from "./membrane/cross";
import { clock } from "./membrane/mirror";
import { makeStamp } from "./stamp";
import { failingItsStream } from "./streams";
import { demandSyscall } from "./syscalls/gate";
import {
  apply,
  builtin,
  defineProperty,
  type Dictionary,
  type Fn,
  isObject,
  nodeProcess,
  replace,
  pattern,
} from "./values";
import { checkingArguments } from "./builtins/evaluators";
import { callerFiles } from "./violation";

type Hooks = typeof import("node:async_hooks");
// Taken before they are gated.
const { createHook, executionAsyncResource } = nodeProcess ? builtin<Hooks>("async_hooks") : ({} as Hooks);

/** `fn`, tied to the scope in force. */
export function tied(fn: Fn): Fn {
  const scope = keepScope();
  return function (this: unknown, ...args: unknown[]) {
    clock.epoch++;
    return within(scope, () => {
      try {
        return apply(fn, this, args);
      } finally {
        settleWritten();
      }
    });
  };
}

/** Promises, timers and every operation of Node's own. It slows all promises, so it starts with the first call. */
export function carryAcrossTasks(): void {
  const scopes = makeStamp<Scope | undefined>();
  const entered: { id: number; outside: Scope }[] = [];
  createHook({
    init(_id, type, _trigger, resource) {
      // Node uses some resources again.
      if (isConfined()) scopes.set(resource, keepScope());
      else if (type !== "PROMISE" && scopes.get(resource)) scopes.set(resource, undefined);
    },
    before(id) {
      const scope = scopes.get(executionAsyncResource());
      if (!scope) return;
      entered.push({ id, outside: R.scope });
      R.scope = scope;
      clock.epoch++;
    },
    after(id) {
      if (entered.at(-1)?.id !== id) return;
      try {
        settleWritten();
      } catch {
        // The right was taken away in the meantime. The call has the denial, and a hook must not throw.
      }
      R.scope = entered.pop()!.outside;
      if (!R.scope.parent) forgetSuspension();
    },
  }).enable();
}

/** What Node tells the program. Its listeners are the host's, even when the cause is in an enclosure. */
const NEWS = pattern(
  /^(uncaughtException(Monitor)?|unhandledRejection|rejectionHandled|warning|exit|worker|multipleResolves)$/,
);

/** An emitter calls its listeners in the scope of whoever emits. */
function carryIntoListeners(): void {
  const { prototype } = builtin<typeof import("node:events")>("events");
  const demandProcess = (emitter: unknown, key: string): void => {
    if (emitter === nodeProcess) demandSyscall(`process.${key}`, [{ kind: "process" }]);
  };
  for (const key of ["on", "addListener", "prependListener"]) {
    replace(prototype, key, (original) => {
      return function (this: { removeListener: Fn }, type: unknown, listener: Fn & { listener?: Fn }) {
        if (!isConfined() || typeof listener !== "function") return apply(original, this, [type, listener]);
        demandProcess(this, key);
        // `once` has wrapped the listener already, and will look for its own wrapper when it removes it.
        const isOnce = listener.name === "bound onceWrapper";
        const run = failingItsStream(tied(listener));
        const once = (...args: unknown[]): unknown => (this.removeListener(type, bound), apply(run, this, args));
        const bound = Object.assign(isOnce ? once : run, { listener: isOnce ? listener.listener : listener });
        return apply(original, this, [type, bound]);
      };
    });
  }
  for (const key of ["off", "removeListener", "removeAllListeners", "listeners", "rawListeners"]) {
    replace(prototype, key, (original) => {
      return function (this: unknown, ...args: unknown[]) {
        demandProcess(this, key);
        return apply(original, this, args);
      };
    });
  }
  const { emit } = process;
  function emitForProcess(this: unknown, type: string, ...args: unknown[]): unknown {
    const [call] = calls();
    const isNews = call && NEWS.test(type) && callerFiles(emitForProcess, 1)[0]?.startsWith("node:");
    if (!isNews) demandProcess(process, "emit");
    const news = call ? args.map((arg) => outward(arg, call.division)) : args;
    return call ? asRoot(() => apply(emit, process, [type, ...news])) : apply(emit, this, [type, ...args]);
  }
  defineProperty(process, "emit", { value: emitForProcess, writable: true, configurable: true });
}

function carryIntoEventTargets(): void {
  const standIns = new WeakMap<object, WeakMap<object, Fn>>();
  const prototype = globalThis.EventTarget?.prototype;
  replace(prototype, "addEventListener", (original) => {
    return function (this: object | undefined, ...args: unknown[]) {
      const listener = args[1];
      if (!isConfined() || !isObject(listener)) return apply(original, this, args);
      const target = this ?? globalThis;
      const known = standIns.get(target) ?? new WeakMap<object, Fn>();
      const handle = (event: unknown): unknown => ((listener as Dictionary).handleEvent as Fn).call(listener, event);
      if (!known.has(listener)) known.set(listener, tied(typeof listener === "function" ? (listener as Fn) : handle));
      standIns.set(target, known);
      return apply(original, this, args.with(1, known.get(listener)));
    };
  });
  replace(prototype, "removeEventListener", (original) => {
    return function (this: object | undefined, ...args: unknown[]) {
      const standIn = standIns.get(this ?? globalThis)?.get(args[1] as object);
      if (standIn) apply(original, this, args.with(1, standIn));
      return apply(original, this, args);
    };
  });
}

const tieAll = (args: unknown[]): unknown[] => args.map((arg) => (typeof arg === "function" ? tied(arg as Fn) : arg));

/** A browser has no hooks, so what takes a callback ties it. Compiled code carries the scope across `await`. */
function carryInBrowser(): void {
  const tying = (original: Fn): Fn =>
    function (this: unknown, ...args: unknown[]) {
      return apply(original, this, isConfined() ? tieAll(args) : args);
    };
  replace(Promise.prototype, "then", tying);
  for (const key of ["setTimeout", "setInterval", "queueMicrotask", "requestAnimationFrame", "requestIdleCallback"]) {
    replace(globalThis, key, tying);
  }
}

export function carryIntoCallbacks(): void {
  if (nodeProcess) carryIntoListeners();
  else carryInBrowser();
  carryIntoEventTargets();
  defineProperty(globalThis, "FinalizationRegistry", { value: checkingArguments(FinalizationRegistry, tieAll) });
}
