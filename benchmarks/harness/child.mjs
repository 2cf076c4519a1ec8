// One timed call in a process of its own. The job comes as JSON in argv; the sample leaves as JSON on descriptor 3,
// so that whatever the program prints cannot be taken for it.
import { existsSync, readFileSync, writeSync } from "node:fs";

/** On Linux `maxRSS` starts at the size of the parent process, so it would hide anything smaller. */
function peakMb() {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return (status.match(/^VmHWM:\s*(\d+)/m)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

const job = JSON.parse(process.argv[2]);
const run = (await import(job.url))[job.export];
if (typeof run !== "function") throw new TypeError(`${job.url} exports no function named ${job.export}`);

async function time(args, count = 1) {
  const cpuBefore = process.cpuUsage();
  const start = performance.now();
  const result = await run(...args);
  const wall = performance.now() - start;
  const { user, system } = process.cpuUsage(cpuBefore);
  return { result, wall: wall / count, cpu: (user + system) / 1000 / count };
}

const LEAST_COUNT = 1000;
const WARM_UP_CALLS = 4;

/** Passes a count as the last argument, doubled until a call is long enough, and repeats that call until it is warm. */
async function timeSteadily() {
  for (let count = LEAST_COUNT, spent = 0; ; ) {
    const sample = await time([...job.args, count], count);
    const ms = Math.min(sample.wall, sample.cpu) * count;
    if (ms < job.steadyMs) count *= 2;
    else if (spent >= WARM_UP_CALLS * job.steadyMs) return sample;
    spent += ms;
  }
}

const sample = await (job.steadyMs === undefined ? time(job.args) : timeSteadily());
writeSync(3, JSON.stringify({ ...sample, peakMb: peakMb() }));
process.exit(0);
