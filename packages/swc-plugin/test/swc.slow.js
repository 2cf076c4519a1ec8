// `npm run test:swc`: the oldest @swc/core of the peer range, and those on each side of a change to how it keeps files.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";
import { EXPECTED_CASES } from "./expected-cases.js";

jest.setTimeout(600_000);

test.each(["1.10.0", "1.13.5", "1.15.21", "1.15.24"])("the plugin works in @swc/core %s", async (version) => {
  const project = sandbox({ "package.json": {} }, { installed: false });
  await project.output("npm", ["install", "--ignore-scripts", `@swc/core@${version}`]);
  symlinkSync(checkout, project.path("node_modules/effc"));
  expect(JSON.parse(await project.node([join(__dirname, "cases.cjs")]))).toEqual(EXPECTED_CASES);
});
