// `npm run test:babel8`. Babel 8 needs a newer Node than effc does, so that is installed beside it.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";
import { EXPECTED_ORDERS } from "./expected-orders.js";

test("the plugin works in Babel 8, beside its presets and coverage, in any order", async () => {
  const project = sandbox({ "package.json": {} }, { installed: false });
  const babel = ["core", "preset-env", "preset-react", "preset-typescript"].map((name) => `@babel/${name}@8`);
  const node = `node-${process.platform === "darwin" ? "bin-darwin" : process.platform}-${process.arch}`;
  await project.output("npm", ["install", "--ignore-scripts", ...babel, "babel-plugin-istanbul", `${node}@24`]);
  symlinkSync(checkout, project.path("node_modules/effc"));
  const printed = await project.output(project.path(`node_modules/${node}/bin/node`), [join(__dirname, "orders.cjs")]);
  expect(JSON.parse(printed)).toEqual({ version: expect.stringMatching(/^8\./), outcomes: EXPECTED_ORDERS });
}, 600_000);
