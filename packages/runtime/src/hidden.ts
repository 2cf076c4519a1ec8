// The records of effects and operations hang on private fields. So no code outside the runtime can read or change one,
// and an object that only looks like an effect or an operation has none.
import type { EffectInfo, Route } from "./model";
import { R } from "./state";

interface Hidden {
  /** Puts `route` on the function that makes an operation's requests. */
  Routes: { new (maker: object, route: Route): object; of(maker: unknown): Route | undefined };
  /** An effect holds a key, which a Proxy around the effect can pass on. */
  Key: { new (info: EffectInfo): object; of(key: unknown): EffectInfo | undefined };
}

/** Nothing leads from an instance to `Class`, and nobody can change what its instances inherit. */
export function hideClass({ prototype }: { prototype: object }): void {
  Reflect.deleteProperty(prototype, "constructor");
  Object.freeze(prototype);
}

function define(): Hidden {
  // As in stamps.ts, a base constructor that returns its argument makes a subclass put its fields there.
  const Adopt = function (target: object) {
    return target;
  } as unknown as new (target: object) => object;
  class Routes extends Adopt {
    readonly #route: Route;
    constructor(maker: object, route: Route) {
      super(maker);
      this.#route = route;
    }
    static of(maker: unknown): Route | undefined {
      return typeof maker === "function" && #route in maker ? maker.#route : undefined;
    }
  }
  class Key {
    readonly #info: EffectInfo;
    constructor(info: EffectInfo) {
      this.#info = info;
      Object.freeze(this);
    }
    static of(key: unknown): EffectInfo | undefined {
      return typeof key === "object" && key !== null && #info in key ? key.#info : undefined;
    }
  }
  hideClass(Key);
  return { Routes, Key };
}

const hidden = /* @__PURE__ */ (() => (R.hidden ??= define()) as Hidden)();
export const Routes = /* @__PURE__ */ (() => hidden.Routes)();
export const Key = /* @__PURE__ */ (() => hidden.Key)();
