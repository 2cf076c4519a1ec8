// The global object, and the moment at which everything shared is hardened: just before enclosed code first runs,
// so that a polyfill which the program loads first still works.
import { asRoot, calls, isConfined } from "../call";
import { packageNamed } from "../cells";
import { R, REGISTERS } from "../handlers";
import { inward } from "../membrane/cross";
import { MAIN } from "../policy";
import { demand } from "../check";
import { READ } from "../table";
import {
  apply,
  defineProperty,
  type Dictionary,
  type Fn,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isObject,
} from "../values";
import { nodeProcess, ownKeys } from "../values";
import { deny } from "../violation";
import { hardenConsole } from "./console";
import { guardProperty, harden, share, watchAdditions } from "./harden";
import { demandShared } from "./writes";

const world = globalThis as Dictionary;
const PLATFORM = new RegExp(
  "^([A-Z][A-Za-z0-9]*|global(This)?|undefined|eval|parse(Int|Float)|is(NaN|Finite)|(un)?escape" +
    "|(set|clear)(Timeout|Interval|Immediate)|queueMicrotask|structuredClone|atob|btoa|fetch|process|console|crypto" +
    "|(en|de)codeURI(Component)?|performance|navigator|(local|session)Storage|reportError|gc)$",
);
/** The language's and Node's. Those that a test runner or a preloaded file has made by now are not shared. */
const standard = new Set(ownKeys(globalThis).filter((key) => typeof key === "string" && PLATFORM.test(key)));

/** Code reads these all the time, and V8 is quick only with a global that is data. */
const LANGUAGE = new RegExp(
  "^(Object|Function|Array|Number|Boolean|String|Symbol|BigInt|RegExp|Math|JSON|Reflect|Proxy|(Weak)?(Map|Set)|globalThis" +
    "|\\w*Error|\\w+Array|ArrayBuffer|DataView|parse(Int|Float)|is(NaN|Finite)|undefined|NaN|Infinity)$",
);

const OTHER_LANGUAGE = ["Promise", "Date", "Intl", "Iterator", "WeakRef", "Atomics", "fetch", "setTimeout"];

/** A global that the program has made is the program's, unless its label says whose it is. */
function guardAdded(key: PropertyKey, descriptor: PropertyDescriptor): void {
  let isOpen = isConfined() || typeof key === "symbol";
  const read = (value: unknown): unknown => {
    const [call] = calls();
    if (!call || isOpen) return value;
    if (!isObject(value)) demand(packageNamed(MAIN), READ, { words: `the global ${String(key)}` });
    return inward(value, call.division, packageNamed(MAIN), undefined);
  };
  guardProperty(globalThis, key, descriptor, {
    read,
    wrote: () => (isOpen = isConfined() || typeof key === "symbol"),
    configurable: true,
  });
}

/** Only an instance of one of these leads to the prototype of its iterators. */
const ITERABLE = ["FormData", "Headers", "URLSearchParams"];

function hardenGlobal(value: unknown, name: string): void {
  harden(value, name);
  if (!ITERABLE.includes(name)) return;
  const iterator = new (value as typeof URLSearchParams)().entries();
  harden(getPrototypeOf(iterator), `the prototype of ${name}'s iterators`, "prototype");
}

/** Node makes most of the web's classes when they are first read, and some of them are slow to load. */
function guardLazyGlobal(key: string | symbol, { get, set, enumerable }: PropertyDescriptor): void {
  const load = (): unknown =>
    asRoot(() => {
      const value = apply(get as Fn, globalThis, []);
      hardenGlobal(value, String(key));
      guardProperty(globalThis, key, { value, enumerable });
      return value;
    });
  const assign = (value: unknown): void => {
    demandShared(globalThis, key);
    guardProperty(globalThis, key, { value, enumerable });
  };
  defineProperty(globalThis, key, { get: load, set: set && assign });
}

/** Whoever holds the runtime's registers can step out of any scope. */
export function hideRuntime(): void {
  const get = (): unknown => {
    const [call] = calls();
    const because = 'No policy allows that. Import "effc" to use effects.';
    return call ? deny(call.division, { access: "read", what: "read the registers of effc's runtime", because }) : R;
  };
  defineProperty(globalThis, REGISTERS, { get, configurable: false });
}

/** Libraries set this for a moment to find their caller. Each division has its own, which nobody else sees. */
function separateStackFormatters(): void {
  let hosts: unknown = Error.prepareStackTrace;
  const own = new WeakMap<object, unknown>();
  defineProperty(Error, "prepareStackTrace", {
    get: () => (isConfined() ? own.get(calls()[0].division) : hosts),
    set(value: unknown) {
      if (isConfined()) own.set(calls()[0].division, value);
      else hosts = value;
    },
    configurable: false,
  });
}

/** The built-ins that no global names. */
function unnamed(): unknown[] {
  const iterators = [[], "", new Map(), new Set()].map((iterable) => iterable[Symbol.iterator]());
  const functions = [async function () {}, function* () {}, async function* () {}];
  const helpers = (world.Iterator as { from?: Fn } | undefined)?.from?.({ next: () => ({}) }) as
    { drop?: Fn } | undefined;
  const samples = [...iterators, "".matchAll(/a/g), ...functions, helpers, helpers?.drop?.(0)];
  return samples.map((sample) => sample && getPrototypeOf(sample));
}

export function hardenGlobals(): void {
  share(globalThis, "globalThis");
  if (nodeProcess) {
    separateStackFormatters();
    hardenConsole();
  }
  for (const key of ownKeys(globalThis)) {
    const descriptor = getOwnPropertyDescriptor(globalThis, key)!;
    if (!descriptor.configurable) continue;
    const isLanguage = typeof key === "string" && LANGUAGE.test(key);
    // A page's own classes and objects cannot all be frozen.
    if (!nodeProcess && !isLanguage && !OTHER_LANGUAGE.includes(key as string)) continue;
    if (!standard.has(key) || typeof key === "symbol") {
      if (descriptor.writable) guardAdded(key, descriptor);
    } else if (!("value" in descriptor)) {
      if (nodeProcess && descriptor.get) guardLazyGlobal(key, descriptor);
    } else {
      hardenGlobal(descriptor.value, key);
      if (isLanguage) defineProperty(globalThis, key, { ...descriptor, writable: false, configurable: false });
      else guardProperty(globalThis, key, descriptor);
    }
  }
  for (const prototype of unnamed()) harden(prototype, "a built-in prototype", "prototype");
  if (!nodeProcess) return;
  harden(getPrototypeOf(globalThis), "the prototype of globalThis", "prototype");
  watchAdditions(globalThis, (key, value) => (guardAdded(key, { value, enumerable: true }), true));
}
