// call, apply, bind and Reflect.apply.
import { apply, callBack, type Fn, twin, twinOf } from "./protocol";
import { adopt } from "./realms";
import type { MakeTwin } from "./steps";

export const calling: MakeTwin = () =>
  function (this: unknown, self: unknown, ...args: unknown[]) {
    return callBack(adopt(this) as Fn, self, args);
  };

export const applying: MakeTwin = (native) =>
  function (this: unknown, self: unknown, args: unknown[] | undefined) {
    return typeof this === "function" ? callBack(adopt(this) as Fn, self, args ?? []) : apply(native, this, []);
  };

export const reflecting =
  (native: Fn): Fn =>
  (fn: unknown, self: unknown, args: unknown[]) =>
    typeof fn === "function" ? callBack(adopt(fn) as Fn, self, args) : native(fn);

export const binding: MakeTwin = (native) =>
  function (this: unknown, ...args: unknown[]) {
    const bound = apply(native, this, args) as Fn;
    const target = twinOf(adopt(this));
    return target === undefined ? bound : twin(bound, apply(native, target, args) as Fn);
  };
