// Stand-ins that are real Maps, Sets and Dates, since native code tells those from a Proxy. Their methods go to the
// original. What a native does to the copy itself never reaches the original, and is found when the call ends.
import { callInto } from "../call";
import { shared } from "../cells";
import { demandFor } from "../check";
import { READ, WRITE } from "../table";
import { apply, defineHidden, defineProperty, type Dictionary, type Fn, freeze } from "../values";
import { getOwnPropertyDescriptor, getPrototypeOf, ownKeys, setPrototypeOf } from "../values";
import { type Crossing, crossings, WATCHED } from "./crossing";
import { adapt } from "./natives";

export interface Mirror {
  readonly crossing: Crossing;
  /** Takes the original's contents again. */
  refresh(): void;
  /** Looks for a change to the copy: it goes to the original if that may be written, and is refused if not. */
  settle(): void;
  /** Compiled code is about to write to `copy`. */
  beforeWrite(copy: object): void;
  /** A method has just changed the original. */
  repeat?(method: Fn, args: unknown[]): void;
}

/** Grows whenever an owner may have run. A copy that is handed over again in the same epoch is up to date. */
export const clock = { epoch: 0 };

export function lendToCall(crossing: Crossing): void {
  const call = crossing.isView && callInto(crossing.division);
  if (call) (call.lent ??= new Set()).add(crossing.mirror!);
}

interface Kind {
  make(): object;
  /** Throws if `object` is not of this kind. */
  size(object: object): number;
  read(object: object): unknown[];
  write(object: object, contents: unknown[]): void;
}

const getter = (holder: object, key: string): Fn => getOwnPropertyDescriptor(holder, key)!.get!;

function collection(Class: MapConstructor | SetConstructor, put: Fn): Kind {
  const { forEach, clear } = Class.prototype;
  const size = getter(Class.prototype, "size");
  return {
    make: () => new (Class as new () => object)(),
    size: (object) => apply(size, object, []) as number,
    read(object) {
      const contents: unknown[] = [];
      apply(forEach, object, [(value: unknown, key: unknown) => contents.push(key, value)]);
      return contents;
    },
    write(object, contents) {
      apply(clear, object, []);
      for (let index = 0; index < contents.length; index += 2)
        apply(put, object, [contents[index], contents[index + 1]]);
    },
  };
}

const { getTime, setTime } = Date.prototype;

const KINDS = new Map<object | null, Kind>([
  [Map.prototype, collection(Map, Map.prototype.set)],
  [Set.prototype, collection(Set, Set.prototype.add)],
  [
    Date.prototype,
    {
      make: () => new Date(0),
      size: (object) => (apply(getTime, object, []), 1),
      read: (object) => [apply(getTime, object, [])],
      write: (object, contents) => void apply(setTime, object, contents),
    },
  ],
]);

/** Beyond this, copying on each call costs more than it is worth, and a Proxy stands in. */
const MAX_SIZE = 1024;

export function mirrorKind(object: object, prototype: object | null): Kind | undefined {
  const kind = KINDS.get(prototype);
  try {
    if (!kind) return undefined;
    return crossings.get(object)?.mirror || (kind.size(object) <= MAX_SIZE && ownKeys(object).length === 0)
      ? kind
      : undefined;
  } catch {
    return undefined; // It only inherits from the prototype.
  }
}

const forwarders = new Map<object, object>();

/** A prototype whose methods go to the original. */
function forwarding(prototype: object): object {
  let made = forwarders.get(prototype);
  if (made) return made;
  made = Object.create(prototype) as object;
  for (const key of ownKeys(prototype)) {
    if (key === "size") defineProperty(made, key, { get: adapt(getter(prototype, key), "getSize") });
    else if (key !== "constructor" && key !== Symbol.toStringTag) {
      defineHidden(made, key, adapt((prototype as Dictionary)[key] as Fn, key));
    }
  }
  forwarders.set(prototype, made);
  shared.add(freeze(made));
  return made;
}

const CONTENTS = { words: "the contents of a Map, Set or Date" };

class Copy implements Mirror {
  #contents: unknown[] | undefined;
  #epoch = -1;

  constructor(
    readonly crossing: Crossing,
    readonly kind: Kind,
  ) {}

  refresh(): void {
    if (this.#epoch === clock.epoch) return;
    this.#epoch = clock.epoch;
    const { crossing, kind } = this;
    if (crossing.isView) demandFor(crossing, READ, CONTENTS);
    this.#contents = kind.read(crossing.target).map((value) => crossing.near(value));
    kind.write(crossing.standIn, this.#contents);
    lendToCall(crossing);
  }

  settle(): void {
    const { crossing, kind } = this;
    const before = this.#contents;
    const now = kind.read(crossing.standIn);
    if (!before || (now.length === before.length && now.every((value, index) => Object.is(value, before[index]))))
      return;
    kind.write(crossing.standIn, before);
    demandFor(crossing, WRITE, CONTENTS);
    kind.write(
      crossing.target,
      now.map((value) => crossing.far(value)),
    );
    kind.write(crossing.standIn, (this.#contents = now));
  }

  beforeWrite(): void {
    demandFor(this.crossing, WRITE, CONTENTS);
  }

  repeat(method: Fn, args: unknown[]): void {
    apply(method, this.crossing.standIn, args);
    this.#contents = undefined;
  }
}

export function mirrorFor(crossing: Crossing, kind: Kind): object {
  const copy = kind.make();
  const prototype = getPrototypeOf(copy)!;
  crossing.mirror = new Copy(crossing, kind);
  if (crossing.isView) {
    setPrototypeOf(copy, forwarding(prototype));
    defineHidden(copy, WATCHED, copy);
  } else if (prototype !== Date.prototype) {
    // A result must equal a plain one, prototype and all.
    const methods = forwarding(prototype);
    for (const key of ownKeys(methods)) defineProperty(copy, key, getOwnPropertyDescriptor(methods, key)!);
  }
  return copy;
}
