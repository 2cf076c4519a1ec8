// One timed call in a process of its own. The job comes as JSON in argv; the sample leaves as JSON on descriptor 3,
// so that whatever the program prints cannot be taken for it.
import { writeSync } from "node:fs";

const job = JSON.parse(process.argv[2]);
const run = (await import(job.url))[job.export];
if (typeof run !== "function") throw new TypeError(`${job.url} exports no function named ${job.export}`);

const cpuBefore = process.cpuUsage();
const start = performance.now();
const result = await run(...job.args);
const wall = performance.now() - start;
const { user, system } = process.cpuUsage(cpuBefore);

writeSync(3, JSON.stringify({ result, wall, cpu: (user + system) / 1000, peakMb: process.resourceUsage().maxRSS / 1024 }));
process.exit(0);
