// node plain.mjs <workload> <scratch folder> <ms> <clock>
import { WORKLOADS } from "./inputs.mjs";
import { printTime, repeating } from "./timing.mjs";
import * as workloads from "./workloads.mjs";

const [name, scratch, ms, clock] = process.argv.slice(2);
await printTime(repeating(workloads[name], WORKLOADS[name].args(scratch)), Number(ms), clock);
