/** A full tree whose subtrees are shared, so that building it takes no time. */
export function makeTree(depth) {
  let tree = null;
  for (let value = 1; value <= depth; value++) tree = { left: tree, value, right: tree };
  return tree;
}

/** Needs --expose-gc. */
export function heapBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
