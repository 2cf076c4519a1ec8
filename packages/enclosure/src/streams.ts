// A stream does its work where no caller could catch a denial, so there the denial becomes the stream's error.
import { calls, isConfined } from "./call";
import { shared } from "./cells";
import { crossings } from "./membrane/crossing";
import { makeStamp } from "./stamp";
import { apply, builtin, defineHidden, type Dictionary, type Fn, isObject, replace } from "./values";
import { denials } from "./violation";

interface Stream {
  destroyed?: boolean;
  write?: Fn;
  end?: Fn;
  on: Fn;
  destroy(error: unknown): unknown;
}

export const isViolation = (error: unknown): boolean => isObject(error) && denials.has(error);

/** Whether a boundary is on the stack, and so a caller who will be thrown the denial. */
export const hasCaller = (): boolean => calls().some((call) => call.running);

/** By its methods, since the readable-stream package has classes of its own. */
const isStream = (value: unknown): value is Stream =>
  isObject(value) && ["pipe", "on", "destroy"].every((key) => typeof (value as Dictionary)[key] === "function");

/** The streams that a denial has destroyed. Some go on calling their listeners, to be refused the same again. */
const failed = new WeakSet<object>();
const behind = (stream: Stream): object => crossings.get(stream)?.target ?? stream;
const hasFailed = (stream: Stream): boolean => failed.has(behind(stream));

function fail(stream: Stream, violation: unknown): void {
  if (hasFailed(stream)) return;
  failed.add(behind(stream));
  stream.destroy(violation);
}

/** `listener`, which is being added now, such that a denial in it destroys the stream that called it. */
export function failingItsStream(listener: Fn): Fn {
  const addedIn = calls();
  return function (this: unknown, ...args: unknown[]) {
    try {
      return apply(listener, this, args);
    } catch (error) {
      if (!isViolation(error) || hasCaller() || !isStream(this) || (this.destroyed && !hasFailed(this))) throw error;
      // A `pipe` that is refused leaves half of itself behind. Its caller has been told, and has given the stream up.
      if (addedIn.some((call) => call.hasThrown)) this.on("error", () => {});
      return fail(this, error);
    }
  };
}

/** `method` has thrown to a caller outside. A pipe that feeds an enclosure's stream does not expect that. */
export function failWrite(error: unknown, stream: unknown, method: object): unknown {
  const isEnclosed = isViolation(error) && isObject(stream) && crossings.get(stream)?.isView === false;
  if (!isEnclosed || !isStream(stream) || (method !== stream.write && method !== stream.end)) throw error;
  fail(stream, error);
  return method === stream.end && stream;
}

const reporting = (write: Fn): Fn =>
  function (this: unknown, ...args: unknown[]) {
    try {
      return apply(write, this, args);
    } catch (error) {
      if (!isViolation(error)) throw error;
      return (args.at(-1) as Fn)(error);
    }
  };

/** Node catches what a stream's `_read` or `_final` throws, but not its `_write`, which a timer may be calling. */
export function catchDenialsInWrites(): void {
  const { Writable, Duplex } = builtin<typeof import("node:stream")>("stream");
  const prepared = makeStamp<true>();
  const preparing = (original: Fn): Fn =>
    function (this: Dictionary, ...args: unknown[]) {
      if (isConfined() && isObject(this) && !prepared.has(this)) {
        prepared.set(this, true);
        for (const key of shared.has(this) || crossings.has(this) ? [] : ["_write", "_writev"])
          if (typeof this[key] === "function") defineHidden(this, key, reporting(this[key] as Fn));
      }
      return apply(original, this, args);
    };
  for (const { prototype } of [Writable, Duplex])
    for (const key of ["write", "end"]) replace(prototype, key, preparing);
}
