// Each folder of examples/, built by the real tool through its own scripts, and run.
import { readdirSync } from "node:fs";
import { sandbox } from "../../project/test/sandbox.js";

const MENU = { cps: "small tea, small coffee, large tea, large coffee", generator: "EFFC_MULTI_UNSUPPORTED" };

/** A factory with functions in it, which the runner hoists above the imports. */
const mocking = (runner) => `import { order } from "../app/order.ts";
  ${runner}.mock("../app/order.ts", () => ({ order: (f) => ["mocked"].map((word) => f(word)) }));
  test("a mock", () => expect(order(String)).toEqual(["mocked"]));`;

function example(host, backend) {
  const project = sandbox();
  project.copyExample(".");
  project.write({
    "jest/mock.test.ts": mocking("jest"),
    "vite/mock.test.ts": `import { expect, test, vi } from "vitest"; ${mocking("vi")}`,
  });
  const { scripts } = JSON.parse(project.read(`${host}/package.json`));
  const script = (name, more = "") =>
    project.output("sh", ["-c", `${scripts[name]} ${more}`], { cwd: host, env: { BACKEND: backend } });
  return { ...project, scripts, script };
}

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  const hosts = ["babel", "swc", "vite", "rollup", "webpack", "rspack", "esbuild", "register"];
  test.concurrent.each(hosts)("%s gives the right answers, and a stack at the TypeScript's line", async (host) => {
    const { scripts, script } = example(host, backend);
    if (scripts.build) await script("build");
    expect(await script("start")).toBe(
      `Size? large. Drink? tea. large tea\n${MENU[backend]}\nRefused at order.ts:14\n`,
    );
  });

  test.concurrent("Vitest passes", async () => {
    const report = await example("vite", backend).script("test", "--reporter=json");
    expect(JSON.parse(report)).toMatchObject({ numPassedTests: 2, success: true });
  });

  test.concurrent("Jest passes, and its coverage counts the user's statements", async () => {
    const { script, path } = example("jest", backend);
    const flags = `-i --json --coverage --coverageReporters=none --cacheDirectory=${path(".cache")}`;
    const { numPassedTests, coverageMap } = JSON.parse(await script("test", flags));
    expect(numPassedTests).toBe(3);
    expect(Object.values(coverageMap[path("app/order.ts")].s)).toEqual([1, 1, 4, 2, 2, 2, 1, 1]);
  });

  test.concurrent("Vite builds a page", async () => {
    const { script, path, read, node } = example("vite", backend);
    await script("build:page");
    const bundle = readdirSync(path("vite/dist/assets")).find((name) => name.endsWith(".js"));
    const page = `globalThis.document = {
      createElement: () => ({ relList: { supports: () => true } }),
      querySelector: () => ({ set textContent(text) { console.log(text); } }),
    };`;
    const printed = await node(["--input-type=module"], { input: page + read(`vite/dist/assets/${bundle}`) });
    expect(printed).toBe("Size? large. Drink? tea. large tea\n");
  });
});
