// Times one function on `benchmark`, inside the child process.
import { existsSync, readFileSync } from "node:fs";
import { inspect } from "node:util";
import { GCProfiler, getHeapStatistics } from "node:v8";
import Benchmark from "benchmark";
import { fingerprint } from "./fingerprint";
import type { Timing } from "./results";

const WARM_UP_SHARE = 0.2;
const PREVIEW = { depth: 2, maxArrayLength: 6, maxStringLength: 60, breakLength: Infinity, compact: true };

/** Results land here, so that the engine cannot drop a call as unused. */
const sink: { value?: unknown } = {};

const isThenable = (value: unknown) => typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

async function repeat(call: () => unknown, isAsync: boolean, count: number): Promise<void> {
  for (let i = 0; i < count; i++) sink.value = isAsync ? await call() : call();
}

/** Gives a number of calls that takes a good part of `ms`. */
async function warmUp(call: () => unknown, isAsync: boolean, ms: number): Promise<number> {
  const end = performance.now() + ms;
  for (let count = 1; ; count *= 2) {
    await repeat(call, isAsync, count);
    if (performance.now() >= end) return count;
  }
}

/** The heap's growth, plus all that the collector freed meanwhile. */
async function allocatedPerCall(call: () => unknown, isAsync: boolean, count: number): Promise<number> {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  await repeat(call, isAsync, count);
  let bytes = getHeapStatistics().used_heap_size - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return Math.max(0, Math.round(bytes / count));
}

/** On Linux `maxRSS` starts at the size of the parent process, which holds the compiler. */
function peakBytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

function sample(call: () => unknown, isAsync: boolean, seconds: number): Promise<Benchmark.Stats> {
  return new Promise((resolve, reject) => {
    const direct = () => void (sink.value = call());
    const deferred = (done: { resolve(): void }) => void Promise.resolve(call()).then(() => done.resolve(), reject);
    const benchmark: Benchmark = new Benchmark({
      // `benchmark` pastes a function's text into its loop if it can, away from its closure. A bound one has no text.
      fn: (isAsync ? deferred : direct).bind(null),
      defer: isAsync,
      maxTime: seconds,
      minTime: Math.min(0.05, seconds / 10),
      onComplete: () => (benchmark.error ? reject(benchmark.error) : resolve(benchmark.stats)),
    });
    benchmark.run();
  });
}

export async function time(call: () => unknown, seconds: number): Promise<Timing> {
  const first = call();
  const isAsync = isThenable(first);
  const value = await first;
  // Before any further call, which may change an object that the function keeps.
  const described = { result: inspect(value, PREVIEW).split("\n")[0].slice(0, 120), resultHash: fingerprint(value) };

  const count = await warmUp(call, isAsync, 1000 * seconds * WARM_UP_SHARE);
  const stats = await sample(call, isAsync, seconds);
  return {
    ms: stats.mean * 1000,
    errorPercent: stats.rme,
    samples: stats.sample.length,
    allocatedBytes: await allocatedPerCall(call, isAsync, count),
    peakBytes: peakBytes(),
    ...described,
  };
}
