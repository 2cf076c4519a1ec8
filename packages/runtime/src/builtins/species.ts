// Which constructor makes a method's result.
import { apply, type Fn, isObject } from "./protocol";
import { type Indexed, isArray, isNative, type Maker, type Realm, typedLength, typedName } from "./steps";

const typedKeys = /* @__PURE__ */ (() => Int8Array.prototype.keys as Fn)();

function speciesOf(maker: unknown): Maker | undefined {
  if (maker === undefined) return undefined;
  if (!isObject(maker)) throw new TypeError("The .constructor property is not an object");
  return (maker as { [Symbol.species]?: Maker })[Symbol.species] ?? undefined;
}

/** The constructor that ArraySpeciesCreate calls. */
export function arraySpecies(source: Indexed, realm: Realm): Maker {
  const maker: unknown = isArray(source) ? source.constructor : undefined;
  return maker !== realm.Array && isNative(maker, "Array") ? realm.Array : (speciesOf(maker) ?? realm.Array);
}

/** The built-in constructor for the elements of `source`. */
export const sameType = (source: Indexed, realm: Realm): Maker =>
  realm.find((globalThis as Record<string, unknown>)[typedName(source)!]) as Maker;

/** TypedArrayCreateFromCtor. */
export function newTyped(maker: Maker, length: number): Indexed {
  const made = new maker(length);
  // This throws unless it is a typed array that can be used.
  apply(typedKeys, made, []);
  if (typedLength(made) < length) throw new TypeError("Derived TypedArray constructor created too small an array");
  return made;
}

/** TypedArraySpeciesCreate. */
export function newTypedSpecies(source: Indexed, length: number, realm: Realm): Indexed {
  const made = newTyped(speciesOf(source.constructor) ?? sameType(source, realm), length);
  if (typedName(made)!.startsWith("Big") !== typedName(source)!.startsWith("Big"))
    throw new TypeError("Content type mismatch");
  return made;
}

export function isConstructor(value: unknown): value is Maker {
  try {
    // A Proxy can be constructed only if its target can, and the trap keeps the target out of it.
    new new Proxy(value as Maker, { construct: () => ({}) })();
    return true;
  } catch {
    return false;
  }
}
