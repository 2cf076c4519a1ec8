import { advise, provide, Provided } from "@effc/internal";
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
  /** As `collect`, for an async body: the entries are those written until its promise is fulfilled. */
  collectAsync<A>(body: () => A): Promise<[result: Awaited<A>, entries: T[]]>;
  /** Hands each entry to `sink` as it is written. What `sink` writes goes to the handler outside. */
  into<A>(sink: (entry: T) => void, body: () => A): A;
}

/** The clauses of a `collect`. A `"multi"` resumption resets `v`. */
class Collector<T> {
  v: List<T> = undefined;
  write(last: T): void {
    this.v = { last, before: this.v };
  }
}

/** An output whose destination the caller decides. */
export const writer = <T>(name = "Writer"): Writer<T> => {
  const Writer = effect<WriterOperations<T>>(name, { write: "once" });
  advise(Writer, `${name}.collect(() => ...) or ${name}.into(...)`);
  const collectors = new Provided<Collector<T>>(Writer);
  return {
    effect: Writer,
    write: (entry) => {
      const { cell } = collectors;
      if (cell === undefined) return perform(Writer.write(entry));
      cell.v = { last: entry, before: cell.v };
    },
    collect: (body) => {
      const entries = new Collector<T>();
      return [provide(Writer, entries, true, body), toArray(entries.v)];
    },
    collectAsync: async (body) => {
      const entries = new Collector<T>();
      return [await provide(Writer, entries, false, async () => body()), toArray(entries.v)];
    },
    into: (sink, body) => handle(Writer, () => body(), { write: (entry) => void sink(entry) }),
  };
};
