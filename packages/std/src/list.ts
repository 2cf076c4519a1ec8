// A list that never changes, so that each resumption of a continuation can extend its own.

/** The latest item first. */
export type List<T> = { readonly last: T; readonly before: List<T> } | undefined;

export const toArray = <T>(list: List<T>): T[] => {
  const items: T[] = [];
  for (; list; list = list.before) items.push(list.last);
  return items.reverse();
};
