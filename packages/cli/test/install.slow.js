// `npm run test:install`: effc as a new user gets it, from a tarball and from a git URL of the last commit.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";

jest.setTimeout(900_000);

const tools = sandbox({ "package.json": {} }, { installed: false });
let tarball;

beforeAll(async () => {
  const [{ filename }] = JSON.parse(await tools.output("npm", ["pack", "--json", "--ignore-scripts", checkout]));
  tarball = tools.path(filename);
  await tools.output("npm", ["install", "publint", "@arethetypeswrong/cli", "typescript@7"]);
});

test("publint and Are the Types Wrong find nothing", async () => {
  expect(await tools.output("publint", ["run", tarball, "--strict"])).not.toMatch(/Errors|Warnings/);
  expect(await tools.output("attw", [tarball])).toContain("No problems found");
});

const TYPED = `import { effect, handle, perform, type Op } from "effc";
import { defineConfig } from "effc/config";
${["babel", "swc", "vite", "rollup", "webpack", "rspack", "esbuild", "jest"].map((name) => `import ${name} from "effc/${name}";`).join("\n")}
import * as std from "effc/std";
import * as enclosure from "effc/enclosure";
interface Ask { ask(): Op<number> }
const Ask = effect<Ask>("Ask", { ask: "once" });
export const n: number = handle(Ask, () => perform(Ask.ask()), { ask: () => 1 });
export const all = [babel, swc(), vite(), rollup(), webpack(), rspack(), esbuild(defineConfig({ backend: "cps" })), jest, std, enclosure];
// @ts-expect-error: there is no such backend
vite({ backend: "fast" });
// @ts-expect-error: the answer is a number
handle(Ask, () => 1, { ask: () => "one" });
`;

describe.each(["tarball", "git URL"])("from a %s", (kind) => {
  const project = sandbox({ "package.json": {} }, { installed: false });
  const source = () => (kind === "tarball" ? tarball : `git+file://${checkout}`);
  beforeAll(() => project.output("npm", ["install", source()]));

  test("the README's example prints what it does in the checkout", async () => {
    const [, example] = /```ts[^\n]*\n(.*?)```/s.exec(readFileSync(join(checkout, "README.md"), "utf8"));
    project.write({ "example.ts": example });
    const printed = await project.output("effc", ["run", "example.ts"]);
    expect(printed).not.toBe("");
    expect(printed).toBe((await sandbox({ "example.ts": example }).effc(["run", "example.ts"])).stdout);
  });

  test("the page that an error names is installed", async () => {
    const { stderr } = await project.run("effc", ["run", "missing.ts"]);
    const [, code, page] = /^See (\w+) in (.*)$/m.exec(stderr);
    expect(project.read(page)).toContain(`### ${code}\n`);
  });

  test("import and require share one runtime", async () => {
    const input = `const required = require("effc");
      const Ask = required.effect("Ask", { ask: "once" });
      import("effc").then(({ handle }) => console.log(handle(Ask, () => required.perform(Ask.ask()), { ask: () => 1 })));`;
    expect(await project.node([], { input })).toBe("1\n");
  });

  test("no heavy tool comes with it, and each host's plugin loads without its host", async () => {
    expect(
      ["@swc/core", "typescript", "vite", "webpack", "jest"].filter((name) => project.has(`node_modules/${name}`)),
    ).toEqual([]);
    const hosts = ["babel", "swc", "vite", "rollup", "webpack", "rspack", "esbuild", "loader"];
    const input = `for (const host of ${JSON.stringify(hosts)}) {
      const required = require("effc/" + host);
      import("effc/" + host).then((imported) => console.log(typeof required, typeof imported.default));
    }`;
    expect(await project.node([], { input })).toBe("function function\n".repeat(hosts.length));
  });

  test("its Babel stays inside it, so Vite's React plugin installs after it", async () => {
    const later = sandbox({ "package.json": {} }, { installed: false });
    for (const name of [source(), "vite", "@vitejs/plugin-react"]) await later.output("npm", ["install", name]);
    expect(["@vitejs/plugin-react", "@babel/core"].map((name) => later.has(`node_modules/${name}`))).toEqual([true, false]);
  });

  test.each([
    ["node16", "node16"],
    ["preserve", "bundler"],
  ])("types check with module %s and resolution %s, in TypeScript 6 and 7", async (module, moduleResolution) => {
    const compilerOptions = { module, moduleResolution, strict: true, noEmit: true, types: [] };
    project.write({ "a.mts": TYPED, "a.cts": TYPED, "tsconfig.json": { compilerOptions, files: ["a.mts", "a.cts"] } });
    for (const folder of [checkout, tools.root]) {
      expect(await project.output(join(folder, "node_modules/.bin/tsc"), [])).toBe("");
    }
  });
});
