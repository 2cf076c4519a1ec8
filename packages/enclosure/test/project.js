// The fixture packages, installed in a temporary project with the fixture programs.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { sandbox } from "../../project/test/sandbox.js";

export const EAGER_POLICY = { enclosure: { packages: { eager: { syscalls: ["fs:read:./data", "env:EAGER"] } } } };

export function fixtureProject(files = {}) {
  const project = sandbox({ "package.json": { type: "module" }, ...files });
  cpSync(join(__dirname, "fixtures/installed"), project.path("node_modules"), { recursive: true });
  cpSync(join(__dirname, "fixtures/programs"), project.path("programs"), { recursive: true });
  return project;
}

/** A program prints the outcome of each of its checks. There must be `count` of them, and all must have passed. */
export function expectPassed(printed, count) {
  const outcomes = Object.entries(JSON.parse(printed));
  expect(Object.fromEntries(outcomes.filter(([, outcome]) => outcome !== "passed"))).toEqual({});
  expect(outcomes.length).toBeGreaterThanOrEqual(count);
}
