// As plain.mjs, in an enclosure; with a fifth argument, outside the enclosure of a program that has one.
import { enclosure } from "effc/enclosure";
import { WORKLOADS } from "./inputs.mjs";
import { printTime, repeating } from "./timing.mjs";
import * as workloads from "./workloads.mjs";

const [name, scratch, ms, clock, outside] = process.argv.slice(2);
const args = WORKLOADS[name].args(scratch);
const enclosed = enclosure({ syscalls: WORKLOADS[name].syscalls?.(scratch) ?? "none" }, workloads[name]);
enclosed(...args);
await printTime(repeating(outside ? workloads[name] : enclosed, args), Number(ms), clock);
