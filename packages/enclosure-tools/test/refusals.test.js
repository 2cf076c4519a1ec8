// Where a policy cannot be enforced, effc stops and says why, unless it is told to go on with none.
import { sandbox } from "../../project/test/sandbox.js";

const BUNDLERS = ["esbuild", "rollup", "vite", "webpack", "rspack"];
const CONFIG = { enclosure: { packages: { reader: {} } } };
const UNCONFINED = { enclosure: { unconfined: true } };

const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));

const APP = {
  "package.json": { type: "module" },
  "effc.config.json": CONFIG,
  "node_modules/reader/package.json": { type: "module", main: "index.js", dependencies: { helper: "*" } },
  "node_modules/reader/index.js": 'export { read } from "./read.js";',
  "node_modules/reader/read.js": 'import * as helper from "helper"; export const read = () => helper.read();',
  "node_modules/helper/package.json": {},
  "node_modules/helper/index.js": 'exports.read = () => (require("node:fs").readdirSync("."), "free");',
  "node_modules/outer/package.json": { type: "module", main: "index.js", dependencies: { reader: "*" } },
  "node_modules/outer/index.js": 'import * as reader from "reader"; export const read = () => reader.read();',
  "node_modules/apart/package.json": {},
  "node_modules/apart/index.js": "",
  "main.js": `
    import "apart";
    import "outer";
    import { read } from "reader";
    try { console.log(read()); } catch (error) { console.log(error.code); }`,
};

/** Runs each of `attempts`, which is the text of an object of functions, in one process. Gives "done" or the error. */
async function outcomesOf(project, attempts, options) {
  project.write({
    "attempts.mjs": `
      import { existsSync } from "node:fs";
      import { bundle } from ${JSON.stringify(`${__dirname}/bundlers.mjs`)};
      const outcomes = {};
      for (const [name, attempt] of Object.entries(${attempts})) {
        try { outcomes[name] = (await attempt(name), "done"); } catch (error) {
          outcomes[name] = existsSync(name + "/main.mjs") ? "failed, but left a bundle" : error.message;
        }
      }
      console.log(JSON.stringify(outcomes));`,
  });
  return JSON.parse(await project.node(["attempts.mjs"], options));
}

const builds = (jobs) =>
  `{ ${Object.entries(jobs).map(([out, [bundler, job]]) => `"${out}": (out) => bundle("${bundler}", { entry: "main.js", out, ...${JSON.stringify(job)} })`)} }`;

const containing = (text) => expect.stringContaining(text);

test("a bundler may leave to Node only what no policy touches", async () => {
  const CASES = {
    reader: [{ external: ["reader"] }, containing('"reader" is external, but it has a policy')],
    helper: [{ external: ["helper"] }, containing('"helper" is external, but "reader" imports it')],
    outer: [{ external: ["outer"] }, containing('"outer" is external, but it depends on a package that has a policy')],
    apart: [{ external: ["apart"] }, "done"],
  };
  const cells = [
    ...BUNDLERS.flatMap((bundler) =>
      Object.entries(CASES).map(([name, each]) => [`${bundler}-${name}`, bundler, ...each]),
    ),
    ["esbuild-listed", "esbuild", { external: ["outer"], options: { enclosure: { unconfined: ["outer"] } } }, "done"],
    ["webpack-unconfined", "webpack", { external: ["reader"], options: UNCONFINED }, "done"],
    ["packages", "esbuild", { settings: { packages: "external" } }, CASES.reader[1]],
    ["unresolved", "rollup", { settings: { resolves: false } }, CASES.reader[1]],
    ["unbundled", "esbuild", { settings: { bundle: false } }, containing("with no `bundle`, cannot enforce")],
  ];
  const project = sandbox(APP);
  const jobs = Object.fromEntries(cells.map(([out, bundler, job]) => [out, [bundler, job]]));
  expect(await outcomesOf(project, builds(jobs))).toEqual(Object.fromEntries(cells.map((cell) => [cell[0], cell[3]])));
  const run = (out) => project.node([`${out}/main.mjs`]);
  expect(await Promise.all(["rollup-apart", "esbuild-listed", "webpack-unconfined"].map(run))).toEqual([
    "EFFC_VIOLATION\n",
    "EFFC_VIOLATION\n",
    "free\n",
  ]);
});

test("a host that does not see the packages refuses, until it is told to go on", async () => {
  const attempts = (options) => `
    "babel ${options}": async () => (await import("@babel/core")).transformFileSync("main.js", { plugins: [["effc/babel", ${options}]] }),
    "swc ${options}": async () => (await import("@swc/core")).transformFile("main.js", { plugin: (await import("effc/swc")).default(${options}) }),
    "jest ${options}": async () => (await import("effc/jest")).default.createTransformer(${options})
      .process("", process.cwd() + "/main.js", { config: { rootDir: process.cwd(), cwd: process.cwd() } }),
    "loader ${options}": async () => (await import("effc/loader")).default
      .call({ resourcePath: process.cwd() + "/main.js", getOptions: () => (${options}), addDependency() {}, callback() {} }, ""),`;
  const [plain, other, told] = ["{}", "{ enclosure: { always: true } }", "{ enclosure: { unconfined: true } }"];
  const project = sandbox(APP);
  const expected = ["babel", "swc", "jest", "loader"].flatMap((host) => {
    const refusal = expect.stringMatching(
      `effc/${host} cannot enforce the policy that .*effc.config.json has for "reader"`,
    );
    return [
      [`${host} ${plain}`, refusal],
      [`${host} ${other}`, refusal],
      [`${host} ${told}`, "done"],
    ];
  });
  expect(await outcomesOf(project, `{ ${[plain, other, told].map(attempts).join("")} }`)).toEqual(
    Object.fromEntries(expected),
  );

  const transform = (...flags) => project.effc(["transform", "main.js", ...flags]);
  expect(await transform()).toEqual({ status: 1, stdout: "", stderr: containing("pass --unconfined") });
  expect(await transform("--unconfined")).toMatchObject({ status: 0, stdout: containing("read()") });
  expect((await project.effc(["explain", "main.js"])).status).toBe(0);
});

test("a package that would be loaded past effc's plugin is refused", async () => {
  const server = (ssr) => `async () => {
    const plugins = [(await import("effc/vite")).default()];
    await (await import("vite")).resolveConfig({ configFile: false, plugins, ssr: ${ssr} }, "serve");
  }`;
  const attempts = `{
    plugin: (out) => bundle("esbuild", { entry: "main.js", out, before: [{
      name: "first", setup: (build) => build.onLoad({ filter: /read\\.js$/ }, () => ({ contents: "export const read = 0;" })),
    }] }),
    all: ${server("{ external: true }")},
    helper: ${server('{ external: ["helper"] }')},
    apart: ${server('{ external: ["apart"] }')},
  }`;
  expect(await outcomesOf(sandbox(APP), attempts)).toEqual({
    plugin: containing("read.js was loaded without effc's checks"),
    all: containing("while Vite leaves packages to Node"),
    helper: containing('"helper" is external, but runs under a policy'),
    apart: "done",
  });
});

describe("a config in a folder below", () => {
  const project = sandbox({
    ...under("app", APP),
    "launch.mjs": 'import "./app/main.js";',
    "hidden.mjs": 'const load = (name) => import(name);\nawait load("./app/main.js");',
  });
  const register = (...args) => project.run(process.execPath, ["--import", "effc/register", ...args]);

  test("holds for a launcher outside it", async () => {
    expect((await register("launch.mjs")).stdout).toBe("EFFC_VIOLATION\n");
  });

  test("stops a launcher whose imports do not show it", async () => {
    expect(await register("hidden.mjs")).toEqual({
      ...{ status: 1, stdout: "" },
      stderr: containing('effc.config.json has a policy for "reader", which is not in force here'),
    });
  });

  test("holds for a bundler that is run from above, and stops Babel", async () => {
    const jobs = Object.fromEntries(BUNDLERS.map((bundler) => [bundler, [bundler, { entry: "app/main.js" }]]));
    const babel =
      'babel: async () => (await import("@babel/core")).transformFileSync("app/main.js", { plugins: ["effc/babel"] })';
    expect(await outcomesOf(project, `{ ...${builds(jobs)}, ${babel} }`)).toEqual({
      ...Object.fromEntries(BUNDLERS.map((bundler) => [bundler, "done"])),
      babel: containing("effc/babel cannot enforce"),
    });
    for (const bundler of BUNDLERS) expect(await project.node([`${bundler}/main.mjs`])).toBe("EFFC_VIOLATION\n");
  });
});

test("a package that was loaded before effc/register stops the program", async () => {
  const args = ["--require", "helper", "--import", "effc/register", "main.js"];
  const { status, stderr } = await sandbox(APP).run(process.execPath, args);
  expect([status, stderr]).toEqual([1, containing('Package "helper" was loaded before effc/register')]);
});

test("a confined module that `import()` would take for a promise is refused", async () => {
  const project = sandbox({ ...APP, "node_modules/reader/read.js": "export const read = 0, then = () => {};" });
  expect(await project.effc(["run", "main.js"])).toMatchObject({ status: 1, stderr: containing('exports "then"') });
});

test("assertConfined passes only where a policy holds", async () => {
  const project = sandbox({
    ...APP,
    "main.js": `
      import { assertConfined } from "effc/enclosure";
      import "apart";
      const ask = (name) => { try { assertConfined(name); return "yes"; } catch (error) { return error.code; } };
      const before = ask("reader");
      await import("reader");
      console.log(before, ["reader", "apart", "main"].map(ask).join(" "));`,
  });
  const run = async (enclosure, flags = ["--import", "effc/register"]) => {
    project.write({ "effc.config.json": { enclosure } });
    return (await project.node([...flags, "main.js"])).trim().replaceAll("EFFC_POLICY", "no");
  };
  expect(await run(CONFIG.enclosure)).toBe("yes yes no no");
  expect(await run({ packages: { "*": {} } })).toBe("yes yes yes no");
  expect(await run({ packages: { "*": {} }, unconfined: ["apart"] })).toBe("yes yes no no");
  expect(await run({ ...CONFIG.enclosure, unconfined: true })).toBe("no no no no");
  expect(await run(CONFIG.enclosure, [])).toBe("no no no no");
});

test("under the default policy, a dependency has the policy of the package that calls it", async () => {
  const project = sandbox({
    ...APP,
    "effc.config.json": { enclosure: { packages: { "*": {}, reader: { syscalls: ["fs:read:."] } } } },
    "main.js": `
      import helper from "helper";
      import * as outer from "outer";
      import * as reader from "reader";
      for (const each of [reader, helper, outer]) try { console.log(each.read()); } catch (error) { console.log(error.enclosure); }`,
  });
  expect(await project.node(["--import", "effc/register", "main.js"])).toBe("free\nhelper\nouter\n");
});
