// What effc costs code that was not written for it.
import { install, WORKLOADS } from "../../scripts/conformance/packages/prepare.mjs";
import { chosen } from "../harness/index.mjs";
import { measureMemory } from "./memory.mjs";
import { measurePackages } from "./packages.mjs";
import { measureLinking } from "./linking.mjs";
import { measureRuntime } from "./runtime-size.mjs";
import { measureScaling } from "./scaling.mjs";

export default async function (options) {
  const workloads = WORKLOADS.filter((name) => chosen(name, options.only) || chosen("packages", options.only));
  const results = {};
  if (workloads.length > 0) {
    install();
    results.packages = measurePackages(workloads, options);
  }
  if (chosen("linking", options.only)) {
    install();
    results.linking = await measureLinking(options);
  }
  if (chosen("runtime", options.only)) results.runtime = await measureRuntime(options);
  if (chosen("scaling", options.only)) results.scaling = measureScaling(options);
  if (chosen("memory", options.only)) results.memory = await measureMemory(options);
  return results;
}
