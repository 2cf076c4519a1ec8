import { createHash } from "node:crypto";

export const cpuMs = () => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
};

/** Prints the time of the fastest of some batches, in ms for each unit of `count`, and a digest of the result. */
export async function printTime(run, totalMs, clock) {
  const now = clock === "cpu" ? cpuMs : () => performance.now();
  let count = 1;
  let best = Infinity;
  let result;
  for (const start = cpuMs(); cpuMs() - start < totalMs || best === Infinity;) {
    const before = now();
    result = await run(count);
    const ms = now() - before;
    if (ms < 4) count *= 2;
    else best = Math.min(best, ms / count);
  }
  const digest = createHash("sha256")
    .update(Buffer.isBuffer(result) ? result : JSON.stringify(result))
    .digest("hex");
  console.log(JSON.stringify({ ms: best, digest }));
}

export const repeating = (fn, args) => (count) => {
  let result;
  for (let index = 0; index < count; index++) result = fn(...args);
  return result;
};

export const repeatingAsync = (fn) => async (count) => {
  let result;
  for (let index = 0; index < count; index++) result = await fn();
  return result;
};

/** The loop has seen other functions first, so V8 does not inline `fn`, and a call of it is a real call. */
export function callLoop(fn) {
  const loop = (called, count) => {
    let total = 0;
    for (let index = 0; index < count; index++) total = called(total, 1);
    return total / count;
  };
  for (const other of [(a) => a, (_, b) => b, (a, b) => a - b]) loop(other, 1000);
  return (count) => loop(fn, count);
}
