// Every example of docs/std prints what its `// =>` comments say, and passes `tsc`, as do the three programs.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";

const folder = join(checkout, "docs/std");
const examples = readdirSync(folder).flatMap((page) =>
  [...readFileSync(join(folder, page), "utf8").matchAll(/^```ts\n([^]*?)^```$/gm)].map(([, code], index) => ({
    file: `${page.replace(".md", "")}-${index + 1}.mts`,
    code,
    prints: [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => line),
  })),
);
const files = Object.fromEntries(examples.map(({ file, code }) => [file, code]));

const resumesTwice = ({ code }) => /\b(search|parser|infer|shift)\b/.test(code);

test.concurrent.each(["cps", "generator"])("the examples run on the %s backend", async (backend) => {
  const chosen = examples.filter((example) => backend === "cps" || !resumesTwice(example));
  expect(chosen.length).toBeGreaterThan(10);
  const main = chosen.map(({ file }) => `console.log("# ${file}");\nawait import("./${file}");`).join("\n");
  const project = sandbox({ ...files, "main.mjs": main });
  const output = await project.node(["--import", "effc/register", "main.mjs"], { env: { EFFC_BACKEND: backend } });
  expect(output.trimEnd().split("\n")).toEqual(chosen.flatMap(({ file, prints }) => [`# ${file}`, ...prints]));
});

test.concurrent("they are well typed, and misuse is not", async () => {
  const compilerOptions = {
    ...{ strict: true, noEmit: true, skipLibCheck: true, allowImportingTsExtensions: true },
    ...{ target: "es2023", module: "nodenext", types: ["node"] },
  };
  const types = readFileSync(join(__dirname, "types.mts"), "utf8");
  const project = sandbox({ ...files, "types.mts": types, "tsconfig.json": { compilerOptions } });
  for (const name of ["service", "waiting-callback", "race"]) project.copyExample(name, name);
  expect(await project.node([join(checkout, "node_modules/typescript/bin/tsc")])).toBe("");
});
