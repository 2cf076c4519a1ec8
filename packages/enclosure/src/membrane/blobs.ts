// A Blob or a File cannot change, and native code takes no Proxy for one, so it crosses as another on the same bytes.
import { apply } from "../values";

const { Blob, File } = globalThis;

export function copyOfBlob(target: object, prototype: object | null): Blob | undefined {
  if (prototype === null || (prototype !== Blob?.prototype && prototype !== File?.prototype)) return undefined;
  /** Reads with the built-in getter: the object's own could be anything. */
  const read = <T>(key: string): T => Reflect.get(prototype, key, target) as T;
  try {
    const type = read<string>("type");
    const copy = apply(Blob.prototype.slice, target, [0, read("size"), type]) as Blob;
    if (prototype === Blob.prototype) return copy;
    return new File([copy], read("name"), { type, lastModified: read("lastModified") });
  } catch {
    return undefined; // It only inherits from the prototype.
  }
}
