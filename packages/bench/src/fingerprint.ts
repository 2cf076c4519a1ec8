import { createHash } from "node:crypto";
import { types } from "node:util";

/** What an object holds besides its properties. Never a stack trace or a function's text, which compiling changes. */
function contents(object: object): unknown[] {
  if (types.isMap(object)) return [...object].flat();
  if (types.isSet(object)) return [...object];
  if (types.isNativeError(object)) return [object.message, object.cause];
  if (types.isDate(object) || types.isBoxedPrimitive(object)) return [object.valueOf()];
  if (types.isAnyArrayBuffer(object)) return [Buffer.from(object).toString("base64")];
  if (types.isDataView(object)) return [object.buffer, object.byteOffset, object.byteLength];
  if (types.isRegExp(object) || object instanceof URL) return [String(object)];
  return Array.isArray(object) ? [object.length] : [];
}

/** A hash of a value's whole structure, to compare between processes. It follows cycles and any depth. */
export function fingerprint(root: unknown): string {
  const hash = createHash("sha256");
  const seen = new Map<unknown, number>();
  const pending = [root];
  const write = (...parts: unknown[]) => hash.update(JSON.stringify(parts));

  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value === "function") write("function", value.name);
    else if (typeof value !== "object" || value === null) write(typeof value, Object.is(value, -0) ? "-0" : String(value));
    else if (seen.has(value)) write("seen", seen.get(value));
    else {
      seen.set(value, seen.size);
      const keys = Object.keys(value);
      const inside = contents(value);
      write("object", Object.getPrototypeOf(value)?.constructor?.name, keys, inside.length);
      for (const item of inside) pending.push(item);
      for (const key of keys) pending.push(Object.getOwnPropertyDescriptor(value, key)!.value);
    }
  }
  return hash.digest("hex");
}
