// The prototypes of the language's own iterators, which carry `map`, `take`, `using` and whatever comes next.

export const iteratorPrototype = (): object => Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;

export const asyncIteratorPrototype = (): object =>
  Object.getPrototypeOf(Object.getPrototypeOf(async function* () {}.prototype)) as object;

/** An iterator that can be closed. */
export interface Closable<T, R = unknown> extends IterableIterator<T, R | undefined, undefined> {
  return(value?: R): IteratorResult<T, R | undefined>;
}

export const nativeIterator = <T, R>(next: () => IteratorResult<T, R | undefined>, close: () => void): Closable<T, R> =>
  Object.assign(Object.create(iteratorPrototype()) as Closable<T, R>, {
    next,
    return: (value?: R) => {
      close();
      return { done: true as const, value };
    },
  });
