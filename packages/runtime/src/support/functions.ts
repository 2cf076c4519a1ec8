// Attaching twins where a plain `twin(f, g)` cannot stand, and calling with a receiver.
import { adopt } from "../builtins/realms";
import { callable } from "../errors";
import { callBack } from "../machine/frames";
import { enter } from "../machine/run";
import type { Fn } from "../model";
import { type LazyTwin, twin, stampNew, twinOf } from "../stamps";
import { apply } from "../state";

/** `invoke(f, self, ...args)`, whatever properties `f` has. */
export const invoke = /* @__PURE__ */ (() => Function.prototype.call.bind(Function.prototype.call))() as Fn;

const nativeCall = Function.prototype.call;

/** What to call on `self` for `target.call(self, ...)`. */
export function called(target: Fn): Fn {
  const { call } = target;
  if (call === nativeCall) return target;
  // The function may be of another realm, and then so is its `call`.
  adopt(call);
  adopt(target);
  const through = (run: typeof callBack) =>
    function (this: unknown, ...args: unknown[]): unknown {
      return run(call as Fn, target, [this, ...args]);
    };
  return twin(through(apply), through(callBack));
}

const nativeBind = Function.prototype.bind;

interface Bound extends LazyTwin {
  target: Fn;
  args: unknown[];
}

function bindTwin(this: Bound): Fn | undefined {
  const targetTwin = twinOf(this.target);
  return (this.twin = targetTwin && (apply(nativeBind as Fn, targetTwin, this.args) as Fn));
}

/** Stands for `target.bind` in a call, and binds the twin as well. */
export function binding(target: Fn): Fn {
  const { bind } = target;
  return (...args: unknown[]): unknown => {
    if (bind !== nativeBind) return apply(callable(bind), target, args);
    const bound = args.length === 1 ? invoke(bind, target, args[0]) : apply(bind as Fn, target, args);
    const lazy: Bound = { twin: undefined, makeTwin: bindTwin, target, args };
    return stampNew(bound as Fn, lazy);
  };
}

/** Attaches twins to functions that `home` is known to have. In V8, `for…in` is quicker here than `Object.keys`. */
export function twins<T extends Record<string, Fn>>(home: T, table: Record<string, Fn>): T {
  for (const key in table) if (Object.hasOwn(table, key)) twin(home[key], table[key]);
  return home;
}

/** Attaches a twin to the one function of `holder`, which gave it its name, and returns that function. */
export const named = (holder: Record<string, Fn>, twinForm: Fn): Fn => twin(Object.values(holder)[0], twinForm);

/** `export default function () {}` was given a name to attach its twin by. */
export const defaultExport = (direct: Fn, twinForm: Fn): Fn =>
  Object.defineProperty(twin(direct, twinForm), "name", { value: "default" });

/** A private method, which has no home to be found in, gets its twin when it is first read. */
export const privately = (method: Fn, makeTwin: () => Fn): Fn => (twinOf(method) ? method : twin(method, makeTwin()));

/** Nameless arrows, by their length. */
const ARROWS: ((twinForm: Fn) => Fn)[] = [
  (twinForm) =>
    (...args: unknown[]) =>
      enter(twinForm, undefined, args),
  (twinForm) =>
    (a: unknown, ...args: unknown[]) =>
      enter(twinForm, undefined, [a, ...args]),
  (twinForm) =>
    (a: unknown, b: unknown, ...args: unknown[]) =>
      enter(twinForm, undefined, [a, b, ...args]),
];

/** A function made inside a twin has only a twin. Its direct form, from `stub`, has the right kind, name and length. */
export const only = (twinForm: Fn, stub: number | ((twinForm: Fn) => Fn)): Fn =>
  stampNew((typeof stub === "number" ? ARROWS[stub] : stub)(twinForm), twinForm);

type Twins = [key: PropertyKey, twin: Fn | undefined][];

/**
 * Attaches twins to the methods of `home`. Where a key is listed twice the later one counts, as in the source.
 * Twins that use `super` come from a function of `home`.
 */
export function methods<T extends object>(home: T, twins: Twins | ((home: T) => Twins)): T {
  for (const [key, methodTwin] of new Map(typeof twins === "function" ? twins(home) : twins)) {
    const method = methodTwin && (Object.getOwnPropertyDescriptor(home, key)?.value as unknown);
    if (typeof method === "function") twin(method, methodTwin!);
  }
  return home;
}

/** For an object literal with one function whose key is computed; the result is spread into the real literal. */
export function onlyMethod(holder: Record<PropertyKey, Fn>, methodTwin: Fn): object {
  twin(holder[Reflect.ownKeys(holder)[0]], methodTwin);
  return holder;
}

/**
 * A class or a method as it was written, and the code that gives it its twins. Standard decorators run before a static
 * block and TypeScript's older ones after it, so either may come first.
 */
interface Meeting {
  written?: unknown;
  attach?: (written: unknown) => void;
}

function meet(meeting: Meeting): void {
  const { written, attach } = meeting;
  if (!written || !attach) return;
  meeting.written = meeting.attach = undefined;
  attach(written);
}

/** The innermost decorator of a class or a method, in either style: it sees that before any other can replace it. */
export const undecorated =
  (meeting: Meeting) =>
  (target: unknown, _key: unknown, descriptor?: PropertyDescriptor): void => {
    meeting.written = descriptor ? descriptor.value : target;
    meet(meeting);
  };

/** The static block's half of `undecorated`. */
export function onUndecorated(meeting: Meeting, attach: Meeting["attach"]): void {
  meeting.attach = attach;
  meet(meeting);
}

export const toKey = (value: unknown): PropertyKey => Reflect.ownKeys({ [value as PropertyKey]: 0 })[0];

/** `super`, as an object, from a function that reads and one that writes. */
export const superVia = (
  read: (key: PropertyKey) => unknown,
  write: (key: PropertyKey, value: unknown) => unknown,
): object => new Proxy({}, { get: (_, key) => read(key), set: (_, key, value) => write(key, value) !== false });

/** `super` in a method of `home` that was called on `self`. */
export const superOf = (home: object, self: unknown): object =>
  superVia(
    (key) => Reflect.get(Object.getPrototypeOf(home) as object, key, self),
    (key, value) => Reflect.set(Object.getPrototypeOf(home) as object, key, value, self),
  );

/** The strings of a tagged template. */
export const strings = (template: TemplateStringsArray): TemplateStringsArray => template;
