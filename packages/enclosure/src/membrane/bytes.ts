// Typed arrays, Buffers, DataViews and ArrayBuffers. Native code takes no Proxy for one, and a trap for each byte
// would be fifty times slower, so a division is lent a copy. The original changes only when a write is allowed.
import { refuseChanges } from "../builtins/writes";
import { shared } from "../cells";
import { demandFor } from "../check";
import { makeStamp } from "../stamp";
import { READ, WRITE } from "../table";
import {
  apply,
  defineHidden,
  defineProperty,
  type Dictionary,
  type Fn,
  freeze,
  getOwnPropertyDescriptor,
  getPrototypeOf,
} from "../values";
import { nodeProcess, ownKeys, preventExtensions, setPrototypeOf } from "../values";
import { type Crossing, WATCHED } from "./crossing";
import { clock, lendToCall, type Mirror } from "./mirror";

const NodeBuffer = nodeProcess && Buffer;
const TYPED = getPrototypeOf(Uint8Array.prototype)!;
const BUFFERS = [ArrayBuffer, globalThis.SharedArrayBuffer].filter(Boolean).map(({ prototype }) => prototype as object);

/** Reads with the built-in getter: the object's own could be anything. */
const read = <T>(holder: object, key: PropertyKey, object: object): T =>
  apply(getOwnPropertyDescriptor(holder, key)!.get!, object, []) as T;

export function isBytes(object: object, prototype: object | null): boolean {
  try {
    return (
      ArrayBuffer.isView(object) ||
      (BUFFERS.includes(prototype!) && read<number>(prototype!, "byteLength", object) >= 0)
    );
  } catch {
    return false; // It only inherits from the prototype.
  }
}

const classOf = (view: object): string => read<string | undefined>(TYPED, Symbol.toStringTag, view) ?? "DataView";

function bytesOf(object: object): Uint8Array {
  if (!ArrayBuffer.isView(object)) return new Uint8Array(object as ArrayBuffer);
  const holder = classOf(object) === "DataView" ? DataView.prototype : TYPED;
  const length = read<number>(holder, "byteLength", object);
  if (length === 0) return new Uint8Array(0);
  return new Uint8Array(
    read<ArrayBuffer>(holder, "buffer", object),
    read<number>(holder, "byteOffset", object),
    length,
  );
}

/** For each prototype, the one that lent copies have in its place. */
const watchers = new WeakMap<object, object>();

/** A new view of the same class as `model`, on `bytes`. */
function viewLike(model: object, { buffer, byteOffset, length }: Uint8Array, crossing: Crossing): object {
  const own = getPrototypeOf(model);
  const prototype = own && watchers.get(own) === own ? getPrototypeOf(own) : own;
  if (prototype === NodeBuffer?.prototype) return NodeBuffer!.from(buffer, byteOffset, length);
  const Class = (globalThis as Dictionary)[classOf(model)] as Uint8ArrayConstructor;
  const view = new Class(buffer, byteOffset, length / (Class.BYTES_PER_ELEMENT ?? 1));
  if (prototype !== Class.prototype) setPrototypeOf(view, crossing.nearPrototype(prototype));
  return view;
}

const equal = (a: Uint8Array, b: Uint8Array): boolean =>
  NodeBuffer ? NodeBuffer.compare(a, b) === 0 : a.length === b.length && a.every((byte, index) => byte === b[index]);

/** By lent copy, and by each part of one that `subarray` has made. */
export const lentBytes = makeStamp<Mirror>();

const WRITES = /^(set|fill|copyWithin|sort|reverse|swap\d\d|write|\w+Write$)/;

/** A prototype whose writing methods ask first, and whose parts are watched as the whole is. */
function watching(prototype: Dictionary): object {
  let made = watchers.get(prototype);
  if (made) return made;
  made = Object.create(prototype) as object;
  for (const key of [NodeBuffer?.prototype ?? {}, TYPED, DataView.prototype].flatMap((holder) => ownKeys(holder))) {
    if (typeof key !== "string" || !(WRITES.test(key) || key === "subarray" || key === "slice")) continue;
    const method = prototype[key] as Fn | undefined;
    const shares = key === "subarray" || (key === "slice" && prototype === NodeBuffer?.prototype);
    if (!method || (key === "slice" && !shares)) continue;
    const value = freeze(function (this: object, ...args: unknown[]) {
      const mirror = lentBytes.get(Object(this) as object);
      if (!shares && (this as Dictionary)[WATCHED]) mirror?.beforeWrite(this);
      const result = apply(method, this, args) as object;
      return shares && mirror ? watch(result, mirror) : result;
    });
    defineProperty(made, key, { value });
  }
  watchers.set(prototype, made).set(made, made);
  // Freezing it would slow each write to an element thirty times.
  preventExtensions(made);
  shared.add(made);
  return made;
}

function watch(copy: object, mirror: Mirror): object {
  if (ArrayBuffer.isView(copy)) setPrototypeOf(copy, watching(getPrototypeOf(copy) as Dictionary));
  defineHidden(copy, WATCHED, copy);
  lentBytes.set(copy, mirror);
  return copy;
}

/** Copies that are being written with leave. They are not watched again until control leaves the division. */
const written = new Map<object, Mirror>();

/** Control is leaving a division. */
export function settleWritten(): void {
  refuseChanges();
  if (written.size === 0) return;
  const mirrors = new Set(written.values());
  for (const copy of written.keys()) defineHidden(copy, WATCHED, copy);
  written.clear();
  for (const mirror of mirrors) mirror.settle();
}

const BYTES = { words: "the bytes of a buffer" };

class LentBytes implements Mirror {
  readonly bytes: Uint8Array;
  /** The bytes as they were lent. The original will not do: its owner may have changed it since. */
  readonly #before: Uint8Array;
  #epoch = -1;

  constructor(readonly crossing: Crossing) {
    this.#before = bytesOf(crossing.target).slice();
    this.bytes = this.#before.slice();
  }

  refresh(): void {
    if (this.#epoch === clock.epoch) return;
    const isNew = this.#epoch < 0;
    this.#epoch = clock.epoch;
    demandFor(this.crossing, READ, BYTES);
    lendToCall(this.crossing);
    if (isNew) return;
    const original = bytesOf(this.crossing.target).subarray(0, this.bytes.length);
    if (equal(original, this.#before)) return;
    this.#before.set(original);
    this.bytes.set(original);
  }

  settle(): void {
    const { bytes } = this;
    const before = this.#before;
    // A copy whose memory was transferred away has no length left.
    if (bytes.length === 0 || equal(bytes, before)) return;
    try {
      demandFor(this.crossing, WRITE, BYTES);
    } catch (violation) {
      bytes.set(before);
      throw violation;
    }
    const original = bytesOf(this.crossing.target);
    for (let index = 0; index < bytes.length; index++)
      if (bytes[index] !== before[index]) original[index] = bytes[index];
    before.set(bytes);
  }

  beforeWrite(copy: object): void {
    demandFor(this.crossing, WRITE, BYTES);
    defineHidden(copy, WATCHED, undefined);
    written.set(copy, this);
  }
}

/** A copy that has lost its memory, or whose original has changed its size, must be made again. */
export const isOutgrown = ({ mirror, target }: Crossing): boolean =>
  mirror instanceof LentBytes && mirror.bytes.length !== bytesOf(target).length;

export function lendBytes(crossing: Crossing): object {
  const mirror = (crossing.mirror = new LentBytes(crossing));
  const { target } = crossing;
  return watch(ArrayBuffer.isView(target) ? viewLike(target, mirror.bytes, crossing) : mirror.bytes.buffer, mirror);
}

/** Bytes leave with no copy, in a new view: the division could hang code on the one that it keeps. */
export function exportBytes(crossing: Crossing): object {
  const { target } = crossing;
  let bytes = bytesOf(target);
  const { buffer } = bytes;
  if (!BUFFERS.includes(getPrototypeOf(buffer)!) || ownKeys(buffer).length > 0) {
    const copy = new Uint8Array(bytes.length);
    copy.set(bytes);
    bytes = copy;
  }
  preventExtensions(bytes.buffer);
  return ArrayBuffer.isView(target) ? viewLike(target, bytes, crossing) : bytes.buffer;
}
