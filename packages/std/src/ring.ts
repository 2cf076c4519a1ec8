// A doubly linked ring with a head. It serves as a queue from which any item can withdraw in constant time.

export interface Link<T> {
  readonly item: T;
  previous: Link<T>;
  next: Link<T>;
}

/** The head holds no item. The ring is empty while `ring.next === ring`. */
export type Ring<T> = Link<T>;

export const newRing = <T>(): Ring<T> => {
  const ring = { item: undefined, previous: undefined, next: undefined } as unknown as Ring<T>;
  return (ring.previous = ring.next = ring);
};

/** Before the head is the back of the queue, and before `ring.next` its front. */
export const linkBefore = <T>(next: Link<T>, link: Link<T>): void => {
  const { previous } = next;
  link.previous = previous;
  link.next = next;
  previous.next = next.previous = link;
};

export const insertBefore = <T>(next: Link<T>, item: T): void => linkBefore(next, { item, previous: next, next });

/** Takes `link` out, if it is still in, and gives its item. */
export const unlink = <T>(link: Link<T>): T => {
  const { previous, next } = link;
  previous.next = next;
  next.previous = previous;
  link.previous = link.next = link;
  return link.item;
};
