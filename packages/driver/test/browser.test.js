import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { AS_MODULE, checkout, PRINTS, sandbox } from "../../project/test/sandbox.js";

test("the browser's entry bundles without Node's modules, and compiles where Node's globals are absent", async () => {
  const project = sandbox();
  const entry = join(checkout, "packages/driver/src/browser.ts");
  const flags = [
    "--bundle",
    "--global-name=driver",
    "--define:process.env={}",
    `--tsconfig=${join(checkout, "tsconfig.json")}`,
  ];
  const bundle = await project.output("esbuild", [entry, ...flags]);
  const { transform } = runInNewContext(`${bundle}; driver`);
  project.write({ "a.mjs": transform(`let n: number;${AS_MODULE}`, { filename: "a.ts" }).code });
  expect(await project.node(["a.mjs"])).toBe(PRINTS);
});
