import { expected } from "./errors";
import type { EffectInfo, Fn, Handler, Operation, Request, Route } from "./model";
import { EFFECT, type EffectObject, isObject, type Maker, ROUTE } from "./state";
import type { Defaults, Effect, Modes, Op, Operations } from "./types";

function makerOf(operation: Operation, owner: Handler | undefined): Maker {
  const maker: Maker = (...args: unknown[]): Request => ({ route, args });
  const route: Route = { operation, owner, maker, scope: undefined, evidence: undefined };
  maker[ROUTE] = route;
  return maker;
}

const OWNER = /* @__PURE__ */ Symbol.for("effc.owner");
const MAKERS = /* @__PURE__ */ Symbol("makers");
type CapabilityObject = { [OWNER]: Handler; [MAKERS]: Maker[] | undefined };

/** Most bodies ignore their capabilities, so an operation's function is made when it is first read. */
function capabilityClass(operations: Operation[]): EffectInfo["Capability"] {
  class Capability {
    [OWNER]: Handler;
    [MAKERS]: Maker[] | undefined;
    constructor(owner: Handler) {
      this[OWNER] = owner;
    }
  }
  operations.forEach((operation, index) =>
    Object.defineProperty(Capability.prototype, operation.name, {
      get(this: CapabilityObject) {
        return ((this[MAKERS] ??= [])[index] ??= makerOf(operation, this[OWNER]));
      },
    }),
  );
  return Capability;
}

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
  const info = { name, operations: [], defaults, Capability: undefined } as unknown as EffectInfo;
  for (const [key, mode] of Object.entries(ops)) {
    if (mode !== "once" && mode !== "multi") throw expected(`"once" or "multi" for ${name}.${key}`, mode);
    if (key === "return") throw expected("an operation's name other than that of the return clause", key);
    info.operations.push({ effect: info, name: key, multi: mode === "multi" });
  }
  for (const [key, clause] of Object.entries(defaults ?? {})) {
    if (Object.hasOwn(ops, key) && typeof clause !== "function") throw expected(`a plain default for ${key}`, clause);
  }
  info.Capability = capabilityClass(info.operations);
  const makers: Record<string, Fn> = Object.fromEntries(info.operations.map((op) => [op.name, makerOf(op, undefined)]));
  return Object.freeze(Object.defineProperty(makers, EFFECT, { value: info })) as Effect<E>;
}

export function infoOf(value: unknown): EffectInfo {
  const info = (value as EffectObject | undefined)?.[EFFECT];
  if (!info) throw expected("an effect", value);
  return info;
}

/** A Proxy around an operation passes the property on, but must not be bypassed. */
export function routeOf(maker: Maker): Route | undefined {
  const route = typeof maker === "function" ? maker[ROUTE] : undefined;
  return route !== undefined && route.maker === maker ? route : undefined;
}

export const isFixed = (target: unknown): boolean =>
  isObject(target) && (Object.hasOwn(target, EFFECT) || Object.hasOwn(target, OWNER));

export function checkRequest(value: unknown): Request {
  if (!(value as Request | undefined)?.route?.maker) throw expected("a request, as in perform(State.get())", value);
  return value as Request;
}
