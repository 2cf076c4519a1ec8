// Loads the seven packages that the config confines, and prints the CPU time of the whole process.
import "axios";
import "csv-parse";
import "fast-glob";
import "handlebars";
import "js-yaml";
import "jszip";
import "marked";
import { cpuMs } from "../timing.mjs";

console.log(JSON.stringify({ ms: cpuMs() }));
