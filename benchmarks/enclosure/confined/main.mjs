// node main.mjs <workload> <scratch folder> <ms> <clock>. Under effc/register, the config confines each package.
import { printTime, repeatingAsync } from "../timing.mjs";
import { WITH_OBJECTS } from "./workloads.mjs";

const [name, scratch, ms, clock] = process.argv.slice(2);
await printTime(repeatingAsync(await WITH_OBJECTS[name].prepare(scratch)), Number(ms), clock);
