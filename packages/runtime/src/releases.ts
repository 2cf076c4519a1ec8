// Copies of the runtime work as one if their records have the same layout. Others cannot, and must say so.

export const LAYOUT = 2;

const MIXED =
  "Two releases of effc are loaded in this process, and their effects and handlers cannot meet. " +
  "Keep one install: `npm ls effc` lists them, and `npm dedupe` or an override removes the others.";

/** Stands where the first release looks for the inside of an effect or a request. */
export function refuseOtherRelease(): never {
  throw new TypeError(MIXED);
}

/** The first release's name for the inside of an effect. Its operations and requests have a `route`. */
export const FIRST_EFFECT = /* @__PURE__ */ Symbol.for("effc.effect");

/** Warns if the first release is loaded, now or later. Each later one looks for the registers of those before it. */
export function noticeOtherReleases(): void {
  const key = Symbol.for("effc.runtime.v1");
  const warn = (): void => console.warn(MIXED);
  if (key in globalThis) warn();
  else Reflect.defineProperty(globalThis, key, { get: warn, configurable: true });
}
