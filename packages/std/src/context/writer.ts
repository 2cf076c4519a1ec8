import { effect, type Effect, handle, type Op, perform } from "effc";
import { type List, toArray } from "../list";

export interface WriterOperations<T> {
  write(entry: T): Op<void>;
}

export interface Writer<T> {
  /** For a handler of your own. */
  readonly effect: Effect<WriterOperations<T>>;
  write(entry: T): void;
  /** Gives the result and what was written. Each branch of a search around this call has its own entries. */
  collect<A>(body: () => A): [result: A, entries: T[]];
  /** Hands each entry to `sink` as it is written. What `sink` writes goes to the handler outside. */
  into<A>(sink: (entry: T) => void, body: () => A): A;
}

/** An output whose destination the caller decides. */
export const writer = <T>(name = "Writer"): Writer<T> => {
  const Writer = effect<WriterOperations<T>>(name, { write: "once" });
  return {
    effect: Writer,
    write: (entry) => perform(Writer.write(entry)),
    collect: (body) => {
      let entries: List<T>;
      const result = handle(Writer, () => body(), { write: (last) => void (entries = { last, before: entries }) });
      return [result, toArray(entries)];
    },
    into: (sink, body) => handle(Writer, () => body(), { write: (entry) => void sink(entry) }),
  };
};
