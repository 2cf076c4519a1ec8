import { join } from "node:path";
import { sandbox } from "../../project/test/sandbox.js";

const TWIN = { cps: "$cps", generator: "$gen" };

test.concurrent.each(["cps", "generator"])(
  "Vite's dev server compiles, reloads hot, and takes in a package: %s",
  async (backend) => {
    const project = sandbox({
      "package.json": { type: "module" },
      "node_modules/each/package.json": { name: "each", type: "module", exports: "./index.js" },
      "node_modules/each/index.js":
        "export function each(xs, f) { let sum = 0; for (const x of xs) sum += f(x); return sum; }",
      "step.ts": `import { effect, perform } from "effc";
      export const Ask = effect("Ask", { ask: "once" });
      export const step = (n: number) => n + perform(Ask.ask());`,
      "main.ts": `import { handle } from "effc"; import { each } from "each"; import { Ask, step } from "./step";
      seen.push(handle(Ask, () => each([1, 2], step), { ask: { control: (resume) => resume(10) + "!" } }));
      import.meta.hot.accept();`,
    });
    const { served, prebundled, seen } = JSON.parse(await project.node([join(__dirname, "vite-session.mjs"), backend]));
    expect(seen).toEqual(["23!!", "30!!"]);
    expect(served).toMatch(/deps\/effc_runtime_v2\.js/);
    expect(prebundled).toContain(`each${TWIN[backend]}`);
  },
);

describe("production builds", () => {
  const files = {
    "package.json": { type: "module" },
    "log.js": `import { effect, perform } from "effc";
      export const Log = effect("Log", { log: "once" });
      export function work(f) { perform(Log.log(f())); }`,
    "main.js": `import { handle } from "effc"; import { Log, work } from "./log.js";
      handle(Log, () => work(() => 1), { log: (n) => console.log(n) });`,
    "late.js": `import { handle } from "effc"; import { Log, work } from "./log.js";
      handle(Log, () => work(() => 2), { log: { control: (resume, n) => console.log(resume(), n) } });`,
  };
  const webpackLike = (module, name) => `const { ${name} } = (await import("${module}")).default;
    const config = { mode: "production", entry: "./" + entry, plugins, optimization: { minimize: false } };
    await new Promise((done, fail) => ${name}(config, (error) => (error ? fail(error) : done())));`;
  const BUILDS = {
    vite: `await (await import("vite")).build({ plugins, logLevel: "silent", build: { ssr: entry } });`,
    rollup: `await (await (await import("rollup")).rollup({ input: entry, plugins, external: [/^effc/] })).write({ dir: "dist" });`,
    esbuild: `await (await import("esbuild")).build({ entryPoints: [entry], plugins, bundle: true, outdir: "dist" });`,
    webpack: webpackLike("webpack", "webpack"),
    rspack: webpackLike("@rspack/core", "rspack"),
  };
  function build(host, { entry = "main.js", options = {}, before = "" } = {}) {
    const script = `import effc from "effc/${host}";
      const entry = "${entry}", plugins = [${before} effc(${JSON.stringify({ backend: "cps", optimise: false, ...options })})];
      ${BUILDS[host]}`;
    const project = sandbox({ ...files, "build.js": script });
    return project.node(["build.js"], { env: { NODE_ENV: "production" } }).then(() => project);
  }

  test.concurrent.each(Object.keys(BUILDS))("%s leaves no twin in a program with no control clause", async (host) => {
    const { read, node } = await build(host);
    expect(read("dist/main.js")).not.toContain("work$cps");
    expect(await node(["dist/main.js"])).toBe("1\n");
  });

  test.concurrent("a library keeps its twins, and so does a build that asks to", async () => {
    expect((await build("rollup", { entry: "log.js" })).read("dist/log.js")).toContain("work$cps");
    expect((await build("rollup", { options: { wholeProgram: false } })).read("dist/main.js")).toContain("work$cps");
  });

  test.concurrent(
    "a control handler that another plugin slips in stops the build, and is not left without twins",
    async () => {
      const before = `{ name: "add", transform: (code, id) => (id.endsWith("main.js") ? code + 'import "./late.js";' : null) },`;
      await expect(build("rollup", { before })).rejects.toThrow(/dropped twins .* Set wholeProgram: false/);
    },
  );
});
