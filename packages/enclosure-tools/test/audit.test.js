import { fixtureProject } from "../../enclosure/test/project.js";

const FILES = { "data/a.txt": "a", "data/b.txt": "b" };

test.concurrent("it prints the smallest policy of each enclosure, and the table, and denies nothing", async () => {
  const project = fixtureProject({
    ...FILES,
    "main.js": `
      import { enclosure } from "effc/enclosure";
      import * as fx from "lib-fx";
      import { load, original } from "secrets";
      const safe = enclosure({ memory: { eager: "rwx" }, syscalls: "all" }, (image) => [fx.invert(image), fx.reads.sync("data/a.txt")]);
      const change = enclosure({}, (data) => [fx.writes["a Buffer's index"](data), fx.readEnv("HOME")]);
      const data = load();
      console.log(safe(original)[1], change(data).length, String(data.buffer), process.argv[2]);`,
  });
  const { status, stdout } = await project.effc(["audit", "main.js", "--", "argument"]);
  expect(status).toBe(0);
  expect(stdout).toContain("a 2 bbc argument\n");
  expect(stdout).toContain('// safe, at main.js:5\n{ memory: { secrets: "r" }, syscalls: ["fs:read:./data/a.txt"] }');
  expect(stdout).toContain('// change, at main.js:6\n{ memory: { secrets: "rw" }, syscalls: ["env:HOME"] }');
  expect(stdout).toMatch(
    /cell +main +img +secrets +lib-fx +eager\nsafe +--- +rwx +r-- +rwx +---\nchange +--- +rwx +rw- +rwx +---/,
  );
});

test.concurrent(
  "what it prints for a program with no enclosure is a config under which that program runs",
  async () => {
    const project = fixtureProject({
      ...FILES,
      "main.js":
        'import { change, read } from "eager"; console.log(read(process.argv[2] ?? "data/a.txt"), change({ count: 1 }));',
    });
    const { stdout } = await project.effc(["audit", "main.js"]);
    const [settings] = /^enclosure: \{$[^]*^\},$/m.exec(stdout);
    expect(settings).toContain('eager: { memory: { main: "w" }, syscalls: ["env:EAGER", "fs:read:./data/a.txt"] },');
    project.write({ "effc.config.js": `export default { ${settings} };` });
    expect(await project.effc(["run", "main.js"])).toMatchObject({ status: 0, stdout: "a 1\n" });
    expect((await project.effc(["run", "main.js", "data/b.txt"])).stderr).toContain("EFFC_VIOLATION");
  },
);

test.concurrent("it reports on a program that fails, and passes its exit code on", async () => {
  const project = fixtureProject({ "main.js": 'import "eager"; console.log("noise"); process.exit(3);' });
  const { status, stdout } = await project.effc(["audit", "--json", "main.js"]);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    3,
    { version: 1, findings: [{ name: "eager", syscalls: ["env:EAGER"] }] },
  ]);
});

test.concurrent.each([
  [[], "needs a file"],
  [["missing.js"], "missing.js is not a file"],
  [["--package", "eagre", "main.js"], 'Did you mean "eager"?'],
])("it refuses %j", async (args, message) => {
  const { status, stderr } = await fixtureProject({ "main.js": "" }).effc(["audit", ...args]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test.concurrent(
  "many packages and files still fit a terminal, and a policy that confines nothing says so",
  async () => {
    const names = Array.from({ length: 30 }, (_, index) => `dependency-${index}`);
    const project = fixtureProject({
      ...Object.fromEntries(names.map((name) => [`node_modules/${name}/package.json`, {}])),
      "node_modules/big/package.json": { dependencies: Object.fromEntries(names.map((name) => [name, "*"])) },
      "node_modules/big/index.js": `${JSON.stringify(names)}.forEach(require("fs").existsSync); process.chdir(".");`,
      "main.js": 'import "big";',
    });
    const { stdout } = await project.effc(["audit", "main.js"]);
    expect(stdout.split("\n").filter((line) => line.length > 100)).toEqual([]);
    expect(stdout).toMatch(
      /"process" it can do anything.*\n {4}big: \{\n {6}syscalls: \[\n {8}"fs:read:.\/dependency-0",/,
    );
    const listed = /^big\n {2}rwx {2}([^]*)\nroot\n/m.exec(stdout)[1].split(/,\s+/);
    expect(listed).toEqual(["big", ...names].sort());
  },
);
