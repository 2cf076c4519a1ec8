// Effects, their operations, capabilities and requests.
import { expected, noSuchOperation } from "./errors";
import { hideClass, Key, Routes } from "./hidden";
import type { EffectInfo, Fn, Operation, Route } from "./model";
import { FIRST_EFFECT, refuseOtherRelease } from "./releases";
import { EFFECT, type EffectObject, isObject, type Maker, R } from "./state";
import type { Defaults, Effect, Modes, Op, Operations } from "./types";

/** The length of a scope's `found`. */
export const SLOTS = 16;

export class Request {
  constructor(
    readonly maker: Maker,
    readonly args: unknown[],
  ) {}
  get route(): never {
    return refuseOtherRelease();
  }
  static {
    hideClass(this);
  }
}

function makerOf(operation: Operation, owner: object | undefined): Maker {
  const maker: Maker = (...args: unknown[]): Request => new Request(maker, args);
  new Routes(maker, { operation, effect: operation.effect, name: operation.name, index: operation.index, owner });
  return maker;
}

const inherited = (name: string): unknown => (Object.prototype as Record<string, unknown>)[name];

/** Effects and capabilities inherit from this, so a name that is not theirs is looked for here; see misspelt.ts. */
export const BASE: object = {};

/** The key under which an effect or a capability lists the effect's name, and then those of its operations. */
const NAMES = /* @__PURE__ */ Symbol.for("effc.names");
const listOf = ({ name, operations }: EffectInfo): string[] => [name, ...operations.map((each) => each.name)];
export const namesOf = (target: unknown): string[] | undefined => (target as Record<symbol, string[]>)[NAMES];

/**
 * Every `handle` makes a capability, and most bodies ignore it. So one class serves all effects, which lets the engine
 * inline its constructor, and an operation's function is made when it is first read.
 */
class Capability {
  readonly #effect: EffectInfo;
  #makers: Maker[] | undefined;
  #lastName: string | undefined;
  #last: Maker | undefined;
  constructor(effect: EffectInfo) {
    this.#effect = effect;
  }
  get [NAMES](): string[] | undefined {
    return #effect in this ? listOf(this.#effect) : undefined;
  }
  static #read(self: Capability, name: string): unknown {
    const operation = self.#effect.operations.find((each) => each.name === name);
    if (operation === undefined) return Reflect.get(BASE, name, self);
    self.#lastName = name;
    return (self.#last = (self.#makers ??= [])[operation.index] ??= makerOf(operation, self));
  }
  static readonly offered = new Set<string>();
  static {
    Reflect.deleteProperty(Object.setPrototypeOf(this.prototype, BASE), "constructor");
  }
  static offer(name: string): void {
    if (this.offered.has(name)) return;
    this.offered.add(name);
    function get(this: Capability): unknown {
      return this.#lastName === name ? this.#last : Capability.#read(this, name);
    }
    Object.defineProperty(this.prototype, name, { get });
  }
}

const newCapability = (effect: EffectInfo): object => new Capability(effect);

let made = 0;

/**
 * A new effect, distinct from every other. `ops` says of each operation whether it may be resumed `"once"` or
 * many times (`"multi"`). `defaults` are plain clauses that are used where no handler is found.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- with no interface, operations take and give anything
export function effect<E extends Operations<E> = Record<string, (...args: any[]) => Op<any>>>(
  name: string,
  ops: NoInfer<Modes<E>>,
  defaults?: NoInfer<Defaults<E>>,
): Effect<E> {
  if (typeof name !== "string") throw expected("an effect's name", name);
  if (!isObject(ops) || Array.isArray(ops)) throw expected(`the operations of ${name}, as in { get: "once" }`, ops);
  const operations: Operation[] = [];
  const pace = { steps: 0, since: 0, isQuick: false };
  // A default runs wherever its operation is performed.
  if (R.customs !== undefined) defaults = R.customs.tie(defaults);
  const info = { name, slot: made++ % SLOTS, operations, defaults, newCapability, pace } as EffectInfo;
  for (const [key, mode] of Object.entries(ops)) {
    if (mode !== "once" && mode !== "multi") throw expected(`"once" or "multi" for ${name}.${key}`, mode);
    if (key === "return") throw expected("an operation's name other than that of the return clause", key);
    const index = operations.length;
    operations.push({ effect: info, name: key, index, multi: mode === "multi", inherited: inherited(key) });
    Capability.offer(key);
  }
  for (const [key, clause] of Object.entries(defaults ?? {})) {
    if (Object.hasOwn(ops, key) && typeof clause !== "function") throw expected(`a plain default for ${key}`, clause);
  }
  const makers: Record<string, Fn> = Object.fromEntries(operations.map((op) => [op.name, makerOf(op, undefined)]));
  R.customs?.effect(makers);
  const hidden = {
    [EFFECT]: { value: new Key(info) },
    [NAMES]: { get: () => listOf(info) },
    [FIRST_EFFECT]: { get: refuseOtherRelease },
  };
  return Object.freeze(Object.defineProperties(Object.setPrototypeOf(makers, BASE), hidden)) as Effect<E>;
}

function notAnEffect(value: unknown): never {
  if (isObject(value) && FIRST_EFFECT in value) refuseOtherRelease();
  throw expected("an effect", value);
}

export const infoOf = (value: unknown): EffectInfo =>
  Key.of((value as EffectObject | undefined)?.[EFFECT]) ?? notAnEffect(value);

/** A Proxy around an operation has none, and so is not bypassed. */
export const routeOf = (maker: unknown): Route | undefined => Routes.of(maker);

export function routeOfRequest(value: unknown): Route {
  const route = routeOf((value as Request | undefined)?.maker);
  if (route !== undefined) return route;
  if (isObject(value) && Object.hasOwn(value, "route") && Object.hasOwn(value, "args")) refuseOtherRelease();
  throw expected("a request, as in perform(State.get())", value);
}

/** `maker` is `target[name]`, which is called to make a request. */
export function checkOperation(maker: unknown, target: unknown, name: string): Fn {
  if (typeof maker === "function") return maker as Fn;
  const names = namesOf(target);
  throw names ? noSuchOperation(names, name) : expected(`an operation as "${name}"`, maker);
}
