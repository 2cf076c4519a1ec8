// A bundle keeps the part that it imports, and nothing of the others.
import { sandbox } from "../../project/test/sandbox.js";

/** For each import, a string that only its part contains. */
const MARKS = {
  state: "runShared",
  failure: "a restart or undefined",
  withResources: "withResources has ended",
  runAsync: "Deadlock",
  channel: "it is closed",
  actor: "No reply will come",
  explore: "To run it alone",
  iterate: "its walker cannot use it",
  pipe: "cannot take twice",
  coroutine: "dead coroutine",
  parser: "a string to parse",
  infer: "No outcome of the model",
  multihandle: "effc.again",
  service: "Services need each other",
  semaphore: "A semaphore's run",
  rateLimiter: "A rate limiter's run",
  pool: "This pool is closed",
  backoff: "backoff's jitter",
};
const NEEDS = {
  actor: ["channel"],
  explore: ["runAsync"],
  service: ["runAsync", "withResources"],
  semaphore: ["runAsync"],
  rateLimiter: ["runAsync"],
  pool: ["runAsync"],
};

const BUNDLE = `
import { rolldown } from "rolldown";
import { writeFileSync } from "node:fs";
for (const name of process.argv.slice(2)) {
  const bundle = await rolldown({ input: name + ".js", platform: "browser" });
  writeFileSync(name + ".out.mjs", (await bundle.generate({ minify: true })).output[0].code);
}`;

test("each part is shaken out of a bundle that does not use it", async () => {
  const names = Object.keys(MARKS);
  const entries = names.map((name) => [`${name}.js`, `export { ${name} } from "effc/std";`]);
  const project = sandbox({
    ...Object.fromEntries(entries),
    "nothing.js": 'import { state } from "effc/std";',
    "runs.js": 'import { runAsync } from "effc/std"; runAsync(async () => 1).then(console.log);',
    "bundle.mjs": BUNDLE,
  });
  await project.node(["bundle.mjs", ...names, "nothing", "runs"]);
  for (const name of names) {
    const code = project.read(`${name}.out.mjs`);
    const kept = names.filter((other) => code.includes(MARKS[other]));
    expect(new Set(kept)).toEqual(new Set([name, ...(NEEDS[name] ?? [])]));
  }
  expect(project.read("nothing.out.mjs").trim()).toBe("");
  expect(await project.node(["runs.out.mjs"])).toBe("1\n");
});
