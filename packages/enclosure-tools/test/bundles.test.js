// The programs that run under effc/register, bundled for production.
import { EAGER_POLICY, expectPassed, fixtureProject } from "../../enclosure/test/project.js";

const BUILDS = {
  vite: (entry) => `
    import effc from "effc/vite";
    import { build } from "vite";
    await build({ logLevel: "error", plugins: [effc()], build: { ssr: "${entry}", minify: true, rollupOptions: { output: { entryFileNames: "main.mjs" } } } });`,
  webpack: (entry) => `
    import effc from "effc/webpack";
    import webpack from "webpack";
    const config = { mode: "production", target: "node20", entry: "./${entry}", plugins: [effc()], optimization: { minimize: false } };
    webpack({ ...config, experiments: { outputModule: true }, output: { module: true, filename: "main.mjs" } }, (error, stats) => {
      if (error || stats.hasErrors()) throw error ?? new Error(stats.toString("errors-only"));
    });`,
};

const ENCLOSED = `
  import assert from "node:assert/strict";
  import { effect, handle, perform } from "effc";
  import { enclosure, table } from "effc/enclosure";
  import * as fx from "lib-fx";
  import { load, original } from "secrets";
  import sly from "sly";
  import { check, denied, makeFiles, report } from "./programs/check.js";

  makeFiles();
  const READ = { memory: { secrets: "r" }, syscalls: ["fs:read:./data"] };
  check("the example", () => {
    const safeInvert = enclosure(READ, (image) => fx.invert(image));
    assert.deepEqual([safeInvert(original).at(0), table.rights(safeInvert, "img")], [254, "rwx"]);
    assert.deepEqual(enclosure(READ, (data) => fx.readAll(data))(load()), fx.readAll(load()));
  });
  for (const route of Object.keys(fx.writes)) check(route, () => denied(() => enclosure(READ, (data) => fx.writes[route](data))(load()), { package: "secrets" }));
  for (const route of Object.keys(fx.tamperings)) check("tampering " + route, () => denied(enclosure({}, () => fx.tamperings[route]())));
  for (const route of ["a named import", "a namespace", "import()"]) check(route, () => denied(enclosure({}, () => fx.peeks[route]()), { package: "secrets" }));
  for (const route of ["a require at the top", "a require in a function"]) check(route, () => denied(enclosure({}, () => sly.peeks[route]()), { package: "main" }));
  for (const route of Object.keys(fx.reads)) {
    check("reading " + route, async () => {
      const read = enclosure(READ, async (file) => (await fx.delays.setTimeout("data/a.txt"), fx.reads[route](file)));
      assert.equal(await read("data/a.txt"), "text of data/a.txt");
      await denied(() => read("outside.txt"));
    });
  }
  check("a continuation", async () => {
    const Ask = effect("Ask", { file: "once" });
    const resume = handle(Ask, enclosure(READ, () => fx.reads.sync(perform(Ask.file()))), { file: { control: (k) => k } });
    await denied(() => resume("outside.txt"));
  });
  void report();`;

async function bundled(bundler, entry, files) {
  const project = fixtureProject({ ...files, "build.js": BUILDS[bundler](entry) });
  await project.node(["build.js"]);
  return project;
}

describe.each(Object.keys(BUILDS))("%s", (bundler) => {
  test.concurrent("enclosures hold", async () => {
    const project = await bundled(bundler, "main.js", { "main.js": ENCLOSED });
    expectPassed(await project.node(["dist/main.mjs"]), 90);
  });

  test.concurrent("a policy in the config holds, from import time on", async () => {
    const project = await bundled(bundler, "programs/confined.js", { "effc.config.json": EAGER_POLICY });
    expectPassed(await project.node(["dist/main.mjs"]), 8);
    const { stderr } = await project.run(process.execPath, ["dist/main.mjs"], { env: { EAGER: "import" } });
    expect([/in enclosure "eager", may not use fs\.writeFile/.test(stderr), project.has("made.txt")]).toEqual([
      true,
      false,
    ]);
  });

  test.concurrent("a program with no enclosure has none of their code", async () => {
    const project = await bundled(bundler, "main.js", {
      "main.js": 'import { key } from "secrets"; console.log(key);',
    });
    expect(project.read("dist/main.mjs")).not.toMatch(/enclosure/i);
  });
});
