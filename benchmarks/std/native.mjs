import { AsyncLocalStorage } from "node:async_hooks";
import { makeTree } from "./common.mjs";

export async function waiting(n) {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += await Promise.resolve(i);
  return sum;
}

async function step(settings) {
  await null;
  const first = settings.rate;
  await null;
  return first + settings.rate;
}

export async function reading(n) {
  const settings = { rate: 2 };
  let sum = 0;
  for (let i = 0; i < n; i++) sum += await step(settings);
  return sum;
}

const storage = new AsyncLocalStorage();

async function storedStep() {
  await null;
  const first = storage.getStore().rate;
  await null;
  return first + storage.getStore().rate;
}

export const storing = (n) =>
  storage.run({ rate: 2 }, async () => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += await storedStep();
    return sum;
  });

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
