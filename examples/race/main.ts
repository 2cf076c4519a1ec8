import { explore, runAsync } from "effc/std";
import { cacheAside, versionedCache } from "./cache.ts";
import { readWhileWriting } from "./scenario.ts";

await runAsync(() => readWhileWriting(cacheAside));
console.log("An ordinary run passes.\n");

await explore(() => readWhileWriting(cacheAside)).catch((error: Error) => console.log(error.message));

console.log(`\nThe repaired cache passes all ${await explore(() => readWhileWriting(versionedCache))} interleavings.`);
