// Enclosures change a whole process, so their checks are programs: see fixtures/programs.
import { cli, sandbox } from "../../project/test/sandbox.js";
import { EAGER_POLICY, expectPassed, fixtureProject } from "./project.js";

const run = (project, name, env) => project.node(["--import", "effc/register", `programs/${name}.js`], { env });

test.concurrent.each([
  ["memory", 100],
  ["shared", 40],
  ["syscalls", 45],
  ["lending", 50],
])("%s", async (name, count) => {
  expectPassed(await run(fixtureProject(), name), count);
});

test.concurrent.each(["cps", "generator"])("control flow, on the %s backend", async (EFFC_BACKEND) => {
  expectPassed(await run(fixtureProject(), "control", { EFFC_BACKEND }), 25);
});

describe("a policy in the config", () => {
  const project = fixtureProject({
    "effc.config.json": EAGER_POLICY,
    "outside.txt": "",
    "load.js": 'import "eager";',
    "catch.js":
      'import { readFileSync } from "node:fs"; await import("eager").catch((e) => console.log(e.code)); readFileSync("outside.txt");',
  });

  test("confines a package with no change to its callers", async () => {
    expectPassed(await run(project, "confined"), 8);
  });

  test.each(["import", "swallowed", "await", "dependency"])("confines import-time code: %s", async (EAGER) => {
    const { status, stderr } = await project.effc(["run", "load.js"], { env: { EAGER } });
    expect(stderr).toMatch(/EnclosureViolation: Package "eager(-dep)?", in enclosure "eager", may not use fs\./);
    expect([status, project.has("made.txt")]).toEqual([1, false]);
  });

  test("leaves the importer its own permissions when a package fails to load", async () => {
    expect(await project.node([cli, "run", "catch.js"], { env: { EAGER: "import" } })).toBe("EFFC_VIOLATION\n");
  });

  test.each([
    [{ packages: { eagre: {} } }, 'unknown package "eagre". Did you mean "eager"?'],
    [{ packages: { eager: { syscalls: ["fs:raed:."] } } }, 'Did you mean "fs:read:."?'],
    [{ package: {} }, 'unknown key "package". Did you mean "packages"?'],
    [{ folders: { mine: "./missing" } }, 'folders.mine: "./missing" does not exist.'],
  ])("is checked: %j", async (enclosure, message) => {
    const { status, stderr } = await fixtureProject({ "effc.config.json": { enclosure }, "main.js": "" }).effc([
      "run",
      "main.js",
    ]);
    const lines = [expect.stringContaining(message), expect.stringMatching(/^See EFFC_USAGE/)];
    expect([status, stderr.trim().split("\n")]).toEqual([1, lines]);
  });
});

test.concurrent("CommonJS programs have enclosures too", async () => {
  const project = fixtureProject({
    "main.cjs": `
      const { write } = require("sly");
      const { enclosure } = require("effc/enclosure");
      const data = { count: 1 };
      try { enclosure({}, () => write(data))(); } catch (error) { console.log(error.code, data.count); }`,
  });
  expect(await project.node([cli, "run", "main.cjs"])).toBe("EFFC_VIOLATION 1\n");
});

test.concurrent("uncompiled, enclosure() refuses to pretend", async () => {
  const project = fixtureProject({ "main.js": 'import { enclosure } from "effc/enclosure"; enclosure({}, () => {});' });
  expect((await project.run(process.execPath, ["main.js"])).stderr).toMatch(
    /enclosure\(\) needs effc to compile the program/,
  );
});

test.concurrent("a program with no enclosure is left alone, even beside one that has", async () => {
  const project = fixtureProject({
    "main.js": `
      import { load } from "secrets";
      console.log(Object.isExtensible(Array.prototype), "effc.enclosure.v1" in globalThis, String(load).includes("guard"));`,
  });
  expect(await project.node([cli, "run", "main.js"])).toBe("true false false\n");
});

test.concurrent("the example prints the paper's table, and three denials", async () => {
  const project = sandbox();
  project.copyExample("enclosure");
  const printed = await project.node([cli, "run", "main.ts"]);
  expect(printed).toContain("inverted: [ 255, 191, 127, 0 ]");
  expect(printed).toMatch(/main +img +secrets +lib-fx\nsafeInvert +--- +rwx +r-- +rwx\nroot +rwx +rwx +rwx +rwx/);
  expect(printed.match(/^ {2}(memory|syscalls):.*/gm)).toEqual([
    '  memory: { secrets: "rw" }',
    '  syscalls: ["fs:read:./package.json"]',
    '  memory: { secrets: "r" }',
  ]);
  expect(printed).toContain("original: [ 0, 64, 128, 255 ]");
});
