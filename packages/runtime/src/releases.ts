// Copies of the runtime work as one if their records have the same layout. Others cannot, and must say so.

export const LAYOUT = 3;

const MIXED = "Two releases of effc are loaded in this process, and cannot work together. Keep one: see `npm ls effc`.";

/** Stands where the first release looks for the inside of an effect or a request. */
export function refuseOtherRelease(): never {
  throw new TypeError(MIXED);
}

/** The first release's name for the inside of an effect. Its operations and requests have a `route`. */
export const FIRST_EFFECT = /* @__PURE__ */ Symbol.for("effc.effect");

/** Warns if an earlier release is loaded, now or later. Each looks for the registers of those before it. */
export function noticeOtherReleases(): void {
  const warn = (): void => console.warn(MIXED);
  for (const layout of ["v1", 2]) {
    const key = Symbol.for(`effc.runtime.${layout}`);
    if (key in globalThis) warn();
    else Reflect.defineProperty(globalThis, key, { get: warn, configurable: true });
  }
}
