// `npm run test:bun`: installs Bun, and runs programs on it through effc/register.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { AS_MODULE, AS_SCRIPT, checkout, PRINTS, sandbox } from "../../project/test/sandbox.js";

const tools = sandbox({ "package.json": {} }, { installed: false });
beforeAll(() => tools.output("npm", ["install", "bun@1"]), 600_000);

function bun(files, ...args) {
  const project = sandbox(files);
  // A copy, because in the checkout Bun would follow the `paths` of effc's own tsconfig.json.
  for (const name of ["package.json", "dist"])
    cpSync(join(checkout, name), project.path(`node_modules/effc/${name}`), { recursive: true });
  return project.run(tools.path("node_modules/.bin/bun"), ["--preload", "effc/register", ...args]);
}

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  test("modules, scripts, TypeScript and an included package are compiled", async () => {
    const files = {
      "effc.config.ts": `export default { backend: "${backend}" as const, include: ["uses-effects"] };`,
      "node_modules/uses-effects/index.js": AS_SCRIPT,
      "script.cjs": `${AS_SCRIPT}exports.one = 1;`,
      "main.ts": `import "uses-effects"; import { one } from "./script.cjs"; ${AS_MODULE}
        import { reader, runAsync, sleep } from "effc/std";
        const Port = reader<number>("Port");
        console.log(await Port.provide(one, async () => (await 0, runAsync(() => (sleep(1), Port.get())))));`,
    };
    expect(await bun(files, "main.ts")).toEqual({ status: 0, stdout: `${PRINTS.repeat(3)}1\n`, stderr: "" });
  });
});

test("a bad file gets its code frame", async () => {
  const { status, stderr } = await bun({ "main.ts": "let n: = 1;" }, "main.ts");
  expect([status, stderr]).toEqual([1, expect.stringContaining("main.ts:1:8: Unexpected token [EFFC_SYNTAX]")]);
});

test("enclosures are refused", async () => {
  const main = 'import { enclosure } from "effc/enclosure"; import lib from "lib"; enclosure("", () => lib)();';
  const { status, stderr } = await bun({ "main.mjs": main, "node_modules/lib/index.js": "" }, "main.mjs");
  expect([status, stderr]).toEqual([1, expect.stringContaining("cannot confine packages on Bun")]);
});
