// Lets a twin keep a `for…of` as it was written, although its iterator may suspend. The loop then ends, and starts again
// once the value has come. Closing the iterator waits for `again` too, which is the loop's one site.
//
//   source = feed(items);
//   do try { for (const item of source) …; } catch (error) { failed(source, error); }
//   while (again(source));
import { afterwards, andThen } from "../machine/frames";
import { apply, R } from "../state";
import { arrayValues, type Cursor, isIndexed, openerOf } from "./iteration";
import { advance, finish, finishBy, startWith } from "./stepping";

const DONE: IteratorResult<unknown> = { done: true, value: undefined };
const no = (): boolean => false;

class Feed {
  /** Whether the value at `cursor` came while the loop was not running. */
  isAhead = false;
  /** Whether the loop has been left before the end. */
  isLeft = false;
  failure: { error: unknown } | undefined = undefined;

  constructor(public cursor: Cursor) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<unknown> {
    if (this.isAhead) this.isAhead = false;
    else {
      const cursor = advance(this.cursor);
      if (cursor === undefined || R.paused !== undefined) return DONE;
      this.cursor = cursor;
    }
    return { done: false, value: this.cursor.value };
  }

  return(): IteratorResult<unknown> {
    this.isLeft = true;
    return DONE;
  }

  arrive(cursor: Cursor | undefined): boolean {
    if (cursor === undefined) return false;
    this.cursor = cursor;
    return (this.isAhead = true);
  }

  again(): unknown {
    if (R.paused !== undefined) return afterwards((cursor: Cursor | undefined) => this.arrive(cursor));
    const { cursor, failure, isLeft } = this;
    // Another resumption may use this feed.
    this.failure = undefined;
    this.isLeft = false;
    return failure ? finishBy(cursor, failure.error) : isLeft && andThen(finish(cursor), no);
  }
}

/** What the loop goes over. A built-in iterator is left to the engine. */
export function feed(iterable: unknown): unknown {
  const open = openerOf(iterable);
  if (isIndexed(iterable, open)) return apply(arrayValues, iterable, []);
  const cursor = startWith(iterable, open);
  return cursor.source.replays ? cursor.source.iterator : new Feed(cursor);
}

/** The loop has thrown. If its iterator must first be closed, `again` does that, and then throws. */
export function failed(source: unknown, error: unknown): void {
  if (!(source instanceof Feed && source.isLeft)) throw error;
  source.failure = { error };
}

/** A twin that gives whether the loop must start again. */
export const again = (source: unknown): unknown => source instanceof Feed && source.again();
