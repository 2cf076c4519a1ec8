// A child process: takes a test's path, and answers with one result for each way and backend.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runTest } from "./realm.mjs";
import { suits, WAYS } from "./ways.mjs";

const { suite, ways, backends, strict } = JSON.parse(process.argv[2]);

function readTest(name) {
  const file = join(suite, "test", name);
  const source = readFileSync(file, "utf8");
  const header = /\/\*---[^]*?---\*\//.exec(source)?.[0] ?? "";
  const list = (key) => new RegExp(`^${key}:\\s*\\[(.*?)\\]`, "ms").exec(header)?.[1].match(/[^\s,]+/g) ?? [];
  const negative = /^negative:[^]*?^\s+type: (\w+)/m.exec(header)?.[1];
  const early = /^\s+phase: parse/m.test(header);
  return { file, source, negative, early, harness: join(suite, "harness"), flags: list("flags"), includes: list("includes") };
}

function directiveFor({ flags }) {
  const mayBeStrict = !["noStrict", "raw", "module"].some((flag) => flags.includes(flag));
  return flags.includes("onlyStrict") || (strict && mayBeStrict) ? '"use strict";\n' : "";
}

function formOf(test, way, name) {
  // A program that does not parse has no body to put under a handler.
  if (way !== "compiled" && test.early) return undefined;
  try {
    return directiveFor(test) + WAYS[way](test.source, name);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

async function resultsFor(name) {
  const test = readTest(name);
  const results = [];
  for (const way of ways.filter((way) => suits(way, name))) {
    const source = formOf(test, way, name);
    if (source === undefined || (await runTest(test, source)).failure) continue;
    for (const backend of backends) results.push({ way, backend, ...(await runTest(test, source, backend)) });
  }
  return results;
}

// Many tests leave a rejected promise behind on purpose.
process.on("unhandledRejection", () => {});
process.on("disconnect", () => process.exit());
process.on("message", (name) => resultsFor(name).then((results) => process.send(results), (error) => {
  console.error(error);
  process.exit(1);
}));
