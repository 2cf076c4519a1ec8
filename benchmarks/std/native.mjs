import { makeTree } from "./common.mjs";

export async function waiting(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += await Promise.resolve(i);
  return sum;
}

function* walk(tree) {
  if (tree === null) return;
  yield* walk(tree.left);
  yield tree.value;
  yield* walk(tree.right);
}

export function walking(depth) {
  let sum = 0;
  for (const value of walk(makeTree(depth))) sum += value;
  return sum;
}
