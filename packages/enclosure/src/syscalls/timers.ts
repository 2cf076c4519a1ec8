// Node's timers are linked to each other, so one leads to the host's callbacks. Enclosed code gets a ticket instead.
import { isConfined } from "../call";
import { makeStamp } from "../stamp";
import { apply, builtin, defineProperty, type Dictionary, type Fn, isObject, replace } from "../values";

const timers = makeStamp<Dictionary>();

export class Ticket {
  static {
    const dispose = (Symbol as { dispose?: symbol }).dispose ?? "close";
    for (const key of ["ref", "unref", "hasRef", "refresh", "close", Symbol.toPrimitive, dispose]) {
      const value = function (this: Ticket): unknown {
        const timer = timers.get(this)!;
        const result = (timer[key] as Fn | undefined)?.call(timer);
        return result === timer ? this : result;
      };
      defineProperty(this.prototype, key, { value, writable: true, configurable: true });
    }
  }
}

const setting = (original: Fn): Fn =>
  function (this: unknown, callback: unknown, ...rest: unknown[]) {
    if (!isConfined() || typeof callback !== "function") return apply(original, this, [callback, ...rest]);
    const ticket = new Ticket();
    timers.set(ticket, original((...args: unknown[]) => apply(callback, ticket, args), ...rest) as Dictionary);
    return ticket;
  };

const clearing =
  (original: Fn): Fn =>
  (timer: unknown) =>
    original((isObject(timer) && timers.get(timer)) || timer);

export function gateTimers(): void {
  const exports = builtin("timers");
  for (const kind of ["Timeout", "Interval", "Immediate"]) {
    for (const [key, make] of [
      [`set${kind}`, setting],
      [`clear${kind}`, clearing],
    ] as const) {
      const isSame = exports[key] === (globalThis as Dictionary)[key];
      replace(exports, key, make);
      if (isSame) (globalThis as Dictionary)[key] = exports[key];
      else replace(globalThis, key, make);
    }
  }
}
