import { spawnSync } from "node:child_process";
import { join } from "node:path";

test("a function that performs is captured by every route, and random programs do what they should, once linked", () => {
  const env = { ...process.env, EFFC_COUNT: "50" };
  const { stdout, stderr } = spawnSync(process.execPath, [join(__dirname, "random.mjs")], { encoding: "utf8", env });
  expect(stderr).toBe("");
  // The comparison is worth little if no twin is dropped.
  const { ran, lostTwins } = JSON.parse(stdout);
  expect(lostTwins).toBeGreaterThan(ran / 2);
});
