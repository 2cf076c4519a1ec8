// Lets a twin keep a `for…of` as it was written, although its iterator may suspend. The loop then ends, and starts
// again once the value has come. Closing the iterator waits for `again` too, which is the loop's one site.
//
//   source = feed(items);
//   do try { for (const item of source) …; } catch (error) { failed(source, error); }
//   while (again(source));
import { hideClass } from "../hidden";
import { afterwards, andThen } from "../machine/frames";
import { R } from "../state";
import { type Cursor, openerOf } from "./iteration";
import { advance, finish, finishBy, isList, opensCollection, startWith } from "./stepping";

const DONE: IteratorResult<unknown> = { done: true, value: undefined };
const no = (): boolean => false;

class Feed {
  /** Unlike `instanceof`, this asks a Proxy nothing. */
  static is(source: unknown): source is Feed {
    return typeof source === "object" && #cursor in source!;
  }

  #cursor: Cursor;
  /** Whether the value at the cursor came while the loop was not running. */
  isAhead = false;
  /** Whether the loop has been left before the end. */
  isLeft = false;
  failure: { error: unknown } | undefined = undefined;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<unknown> {
    if (this.isAhead) this.isAhead = false;
    else {
      const cursor = advance(this.#cursor);
      if (cursor === undefined || R.paused !== undefined) return DONE;
      this.#cursor = cursor;
    }
    return { done: false, value: this.#cursor.value };
  }

  return(): IteratorResult<unknown> {
    this.isLeft = true;
    return DONE;
  }

  arrive(cursor: Cursor | undefined): boolean {
    if (cursor === undefined) return false;
    this.#cursor = cursor;
    return (this.isAhead = true);
  }

  again(): unknown {
    if (R.paused !== undefined) return afterwards((cursor: Cursor | undefined) => this.arrive(cursor));
    const { failure, isLeft } = this;
    const cursor = this.#cursor;
    // Another resumption may use this feed.
    this.failure = undefined;
    this.isLeft = false;
    return failure ? finishBy(cursor, failure.error) : isLeft && andThen(finish(cursor), no);
  }

  static {
    hideClass(this);
  }
}

/** What the loop goes over. A built-in iterator is left to the engine. */
export const feed = (iterable: unknown): unknown => (isList(iterable) ? iterable : feedFrom(iterable));

function feedFrom(iterable: unknown): unknown {
  const open = openerOf(iterable);
  if (opensCollection(open)) return iterable;
  const cursor = startWith(iterable, open);
  return cursor.source.replays ? cursor.source.iterator : new Feed(cursor);
}

/** The loop has thrown. If its iterator must first be closed, `again` does that, and then throws. */
export function failed(source: unknown, error: unknown): void {
  if (!(Feed.is(source) && source.isLeft)) throw error;
  source.failure = { error };
}

/** A twin that gives whether the loop must start again. */
export const again = (source: unknown): unknown => Feed.is(source) && source.again();
