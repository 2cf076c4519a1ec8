// A list that never changes, so that each resumption of a continuation can extend its own.

/** The latest item first. */
export type List<T> = { readonly last: T; readonly before: List<T> } | undefined;

/** It calls nothing, and so needs no twin. */
export const toArray = <T>(list: List<T>): T[] => {
  let length = 0;
  for (let rest = list; rest !== undefined; rest = rest.before) length++;
  const items = new Array<T>(length);
  for (; list !== undefined; list = list.before) items[--length] = list.last;
  return items;
};
