import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";

test("the three example programs are well typed, and misuse is not", async () => {
  const compilerOptions = {
    ...{ strict: true, noEmit: true, skipLibCheck: true, allowImportingTsExtensions: true },
    ...{ target: "es2023", module: "nodenext", types: ["node"] },
  };
  const types = readFileSync(join(__dirname, "types.mts"), "utf8");
  const project = sandbox({ "types.mts": types, "tsconfig.json": { compilerOptions } });
  for (const name of ["service", "waiting-callback", "race"]) project.copyExample(name, name);
  expect(await project.node([join(checkout, "node_modules/typescript/bin/tsc")])).toBe("");
});
