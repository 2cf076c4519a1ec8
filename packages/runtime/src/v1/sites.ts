// How stored output performs, saves a frame, and calls `charCodeAt`.
import type { Fn } from "../model";
import { send as sendCounted } from "../machine/forms";
import { callBack, save as saveFew, saveAll } from "../machine/frames";
import { ask } from "../sites";
import type { Maker } from "../state";

const packed = (args: unknown[]): unknown => (args.length === 1 ? args[0] : args);

const runner =
  (target: unknown, maker: Maker, name: string): Fn =>
  (...args) =>
    ask(maker, target, name, args.length, packed(args));

export const find = (target: unknown, maker: Maker): { run: Fn } => ({ run: runner(target, maker, "operation") });

export const findIn = (target: Record<string, Maker>, name: string): { run: Fn } => ({
  run: runner(target, target[name], name),
});

/** A function that performs `target[name]`. */
export const pin =
  (target: Record<string, Maker>, name: string): Fn =>
  (...args) =>
    ask(target[name], target, name, args.length, packed(args));

export const send = (maker: Maker, target: unknown, ...args: unknown[]): unknown =>
  sendCounted(maker, target, "operation", args.length, packed(args));

export const save = (twin: Fn, self: unknown, ...variables: unknown[]): unknown =>
  variables.length > 4 ? saveAll(twin, self, variables) : saveFew(twin, self, ...variables);

export const charCodeAt = (text: string | { charCodeAt: Fn }, index: number): unknown =>
  typeof text === "string" ? text.charCodeAt(index) : callBack(text.charCodeAt, text, [index]);
