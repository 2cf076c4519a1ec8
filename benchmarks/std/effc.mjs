// The programs with effc/std. The others of this folder do the same work in another way.
import { all, channel, fork, iterate, pause, reader, runAsync, runFibers, wait } from "effc/std";
import { heapBytes, makeTree } from "./common.mjs";

export const waiting = (n) =>
  runAsync(() => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += wait(Promise.resolve(i));
    return sum;
  });

const Settings = reader("Settings");

async function step() {
  await null;
  const first = Settings.get().rate;
  await null;
  return first + Settings.get().rate;
}

export const reading = (n) =>
  Settings.provide({ rate: 2 }, async () => {
    let sum = 0;
    for (let i = 0; i < n; i++) sum += await step();
    return sum;
  });

export const switching = (n) => {
  const count = { turns: 0 };
  const player = () => {
    for (let i = 0; i < n / 2; i++) {
      count.turns++;
      pause();
    }
  };
  return runAsync(() => (all([player, player]), count.turns));
};

export const sending = (n, capacity) =>
  runAsync(() => {
    const numbers = channel({ capacity });
    fork(() => {
      for (let i = 0; i < n; i++) numbers.send(i);
    });
    let sum = 0;
    for (let i = 0; i < n; i++) sum += numbers.receive();
    return sum;
  });

function walk(tree, visit) {
  if (tree === null) return;
  walk(tree.left, visit);
  visit(tree.value);
  walk(tree.right, visit);
}

export function walking(depth) {
  const tree = makeTree(depth);
  let sum = 0;
  for (const value of iterate((emit) => walk(tree, emit))) sum += value;
  return sum;
}

/** Bytes of heap for each of `n` fibers that have started and wait on a channel, with their handles. */
export const living = (n) =>
  runFibers(() => {
    const gate = channel();
    const before = heapBytes();
    const fibers = Array.from({ length: n }, (_, i) => fork(() => i + gate.receive()));
    pause();
    const bytes = (heapBytes() - before) / n;
    for (let i = 0; i < n; i++) gate.send(1);
    if (!fibers.every((fiber, i) => fiber.join() === i + 1)) throw new Error("A fiber gave the wrong result");
    return bytes;
  });
