// As call-plain.mjs: <numbers | object> <ms> <clock>.
import { enclosure } from "effc/enclosure";
import { add, sum } from "./adder/index.mjs";
import { callLoop, printTime } from "./timing.mjs";

const [way, ms, clock] = process.argv.slice(2);
const safeAdd = enclosure({}, (a, b) => add(a, b));
const safeSum = enclosure({}, (pair) => sum(pair));

await printTime(callLoop(way === "numbers" ? safeAdd : (a, b) => safeSum({ a, b })), Number(ms), clock);
