// Inputs and pure helpers, which every contestant shares.
export const listOf = (length, make) => Array.from({ length }, (_, index) => make(index));

export const priceList = listOf(64, (sku) => 100 + ((sku * 37) % 91));
export const orders = listOf(256, (id) => ({
  lines: listOf(4, (index) => ({ sku: (id * 7 + index * 13) % 64, count: (id + index) % 19 })),
}));
export const visitor = { name: "someone" };
export const database = { get: (key) => Promise.resolve(key) };

export const GUARDS = 1000;
export const TAX_RATE = 25;

const nestedSum = (depth) => (depth === 0 ? "7" : `(${nestedSum(depth - 1)}+12+${nestedSum(depth - 1)})`);
export const makeFormula = () => nestedSum(6);

export const rowsUpTo = (size) => listOf(size, (index) => index + 1);

export function isSafe(row, placed) {
  for (let gap = 1; placed !== null; placed = placed.tail, gap++) {
    if (row === placed.head || row === placed.head + gap || row === placed.head - gap) return false;
  }
  return true;
}

export { makeTree } from "../../programs/common.mjs";
