// The functions of the platform, by what each does with a function that it is given.
//
// A path is written as in a program: `parseInt`, `Array.from`, `Map.prototype.forEach`, `node:timers.setTimeout`.
// `Math.*` stands for the functions of `Math` that have no entry of their own.

type Callback =
  /** It calls no argument, though it may reach a getter. With `data`, it also keeps and returns none. */
  | { calls: "never"; data?: true }
  /** It calls the argument `at`, or its receiver, through a twin: a continuation can be captured through it. */
  | { calls: "twin"; at: number | "this" }
  /** It calls the argument `at` before it returns, from a native frame, which messages call `frame`. */
  | { calls: "barrier"; at: number; frame: string }
  /** It calls the argument `at` from the event loop, with its own arguments from `passes` on. */
  | { calls: "later"; at: number; passes?: number; repeats?: true };

export type Builtin = Callback & {
  /** Some platforms lack it, so what a program finds there may be a stand-in that effc compiled. */
  optional?: true;
};

/** The methods of arrays that call their first argument through a twin, with what each returns. */
export const ARRAY_CALLBACKS = {
  forEach: "nothing",
  some: "data",
  every: "data",
  findIndex: "data",
  findLastIndex: "data",
  find: "an element",
  findLast: "an element",
  filter: "some elements",
  map: "the answers",
  flatMap: "the answers, flattened",
  reduce: "the total",
  reduceRight: "the total",
  sort: "itself, sorted",
  toSorted: "a sorted copy",
} as const;

export type ArrayResult = (typeof ARRAY_CALLBACKS)[keyof typeof ARRAY_CALLBACKS];

const words = (text: string): string[] => text.trim().split(/\s+/);
const withMembers = (names: string[]): string[] => names.flatMap((name) => [name, `${name}.*`]);

const TYPED_ARRAYS = words(`Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float16 Float32 Float64 BigInt64
  BigUint64`).map((element) => `${element}Array`);
const ERRORS = ["", ...words("Aggregate Eval Range Reference Syntax Type URI")].map((kind) => `${kind}Error`);

const arrayMethods = Object.keys(ARRAY_CALLBACKS).flatMap((name) =>
  (name === "flatMap" ? ["Array"] : ["Array", ...TYPED_ARRAYS]).map((owner) => `${owner}.prototype.${name}`),
);

const GROUPS: [paths: string[], Builtin][] = [
  [
    [
      ...withMembers(words("BigInt Boolean Date Number RegExp String ArrayBuffer DataView")),
      ...withMembers([...TYPED_ARRAYS, ...ERRORS]),
      ...words(`Math.* Intl.* console.* parseFloat parseInt isFinite isNaN clearTimeout clearInterval clearImmediate
        decodeURI decodeURIComponent encodeURI encodeURIComponent Array.isArray Object.is Object.hasOwn Symbol.for
        structuredClone`),
    ],
    { calls: "never", data: true },
  ],
  [
    withMembers(words("Buffer URL URLSearchParams TextDecoder TextEncoder performance node:path")),
    { calls: "never", data: true, optional: true },
  ],
  [[...withMembers(words("Array Object Symbol")), ...words("JSON.* Promise.* Reflect.*")], { calls: "never" }],

  [[...arrayMethods, ...words("Map.prototype.forEach Set.prototype.forEach Reflect.apply")], { calls: "twin", at: 0 }],
  [
    [
      ...["Array", ...TYPED_ARRAYS].map((owner) => `${owner}.from`),
      ...words("Object.groupBy Map.groupBy String.prototype.replace String.prototype.replaceAll"),
    ],
    { calls: "twin", at: 1 },
  ],
  [words("Function.prototype.call Function.prototype.apply Function.prototype.bind"), { calls: "twin", at: "this" }],

  [["Promise"], { calls: "barrier", at: 0, frame: "a promise's executor" }],
  [["Promise.try"], { calls: "barrier", at: 0, frame: "Promise.try" }],
  [["Reflect.construct"], { calls: "barrier", at: 0, frame: "a constructor" }],
  [["JSON.parse"], { calls: "barrier", at: 1, frame: "JSON.parse" }],
  [["JSON.stringify"], { calls: "barrier", at: 1, frame: "JSON.stringify" }],

  [words("setTimeout node:timers.setTimeout"), { calls: "later", at: 0, passes: 2 }],
  [words("setInterval node:timers.setInterval"), { calls: "later", at: 0, passes: 2, repeats: true }],
  [words("setImmediate node:timers.setImmediate"), { calls: "later", at: 0, passes: 1 }],
  [["queueMicrotask"], { calls: "later", at: 0 }],
  [["Array.fromAsync"], { calls: "later", at: 1, repeats: true }],
  [["process.nextTick"], { calls: "later", at: 0, passes: 1, optional: true }],
  [words("requestAnimationFrame requestIdleCallback"), { calls: "later", at: 0, optional: true }],
];

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  GROUPS.flatMap(([paths, builtin]) => paths.map((path): [string, Builtin] => [path, builtin])),
);

const lastName = (path: string): string => path.slice(path.lastIndexOf(".") + 1);

const TWINNED_METHODS = new Set([...BUILTINS].flatMap(([path, { calls }]) => (calls === "twin" ? lastName(path) : [])));

/** Whether some built-in method of this name has a twin, as `map` and `from` do. */
export const isTwinnedMethod = (name: string): boolean => TWINNED_METHODS.has(name);

const DATA_METHODS = new Set([
  ...Object.keys(ARRAY_CALLBACKS),
  ...words(`concat flat includes indexOf join reverse slice toReversed split startsWith endsWith padStart padEnd repeat
    replace replaceAll substring toLowerCase toUpperCase trim toString toFixed toISOString then catch finally json text`),
]);

/** Whether `name` is that of a method of arrays, strings, promises or responses which code commonly ends on. */
export const isBuiltinMethod = (name: string): boolean => DATA_METHODS.has(name);

const CALLBACK_POSITIONS = new Map(
  [...BUILTINS].flatMap(([path, builtin]): [string, number][] =>
    builtin.calls === "twin" && builtin.at !== "this" && path.includes(".prototype.")
      ? [[lastName(path), builtin.at]]
      : [],
  ),
);

/** Which argument the built-in method `name` calls through its twin, if it does. */
export const callbackOf = (name: string): number | undefined => CALLBACK_POSITIONS.get(name);

/** What is known of the function at `path`. */
export const builtinAt = (path: string): Builtin | undefined =>
  BUILTINS.get(path) ?? BUILTINS.get(path.replace(/\.[^.]+$/, ".*"));

/**
 * Whether a call of the global at `path` is compiled as one that cannot suspend. A replacement for such a global is
 * therefore a barrier. A function also inherits methods with twins, such as `String.call`.
 */
export function isLeaf(path: string): boolean {
  const builtin = builtinAt(path);
  return builtin !== undefined && !builtin.optional && !isTwinnedMethod(lastName(path));
}
