// The checks of blocks that are not whole programs: configs by their file's name, and fragments by their `test=`.
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { AS_MODULE, checkout, PRINTS, sandbox } from "../../packages/project/test/sandbox.js";
import { claimsOf, read } from "./pages.js";

const projectOf = (files) => sandbox({ "package.json": { type: "module" }, ...files });
const run = (files) => projectOf(files).node(["--import", "effc/register", "main.ts"]);

const packageOf = (name, code, more) => ({
  [`node_modules/${name}/package.json`]: { name, type: "module", exports: "./index.js", ...more },
  [`node_modules/${name}/index.js`]: code,
});

/** Without the DOM, which takes longer to read than all the rest. */
const compilerOptions = { lib: ["es2022"], types: [], module: "preserve", allowJs: true };

/** What `effc check` finds, each as `code@line`. */
async function findings(files) {
  const { stdout } = await projectOf({ "tsconfig.json": { compilerOptions }, ...files }).effc(["check", "--json"]);
  return JSON.parse(stdout).findings.map(({ code, line }) => `${code}@${line}`);
}

const LOG = `import { effect, perform } from "effc";
export const Log = effect("Log", { log: "once" });
export const greet = (name: string) => perform(Log.log(name));
`;

/** Files that a page's commands take for granted. */
export const GIVEN = {
  "README.md": { "examples/checkout.ts": read("examples/checkout.ts") },
  "docs/cli.md": { "main.ts": AS_MODULE, "src/main.ts": AS_MODULE },
  "docs/check.md": {
    "tsconfig.json": { compilerOptions },
    "src/log.ts": LOG,
    "src/main.ts": 'import { greet } from "./log";\ngreet("a");\n',
  },
};

export const CONFIGS = {
  // The page's own commands, such as `tsc`, load it.
  "tsconfig.json": (_, page) => expect(page.blocks.some(({ code }) => /^npx tsc$/m.test(code))).toBe(true),

  async "effc.config.ts"({ code }) {
    const files = { "effc.config.ts": code, "main.ts": AS_MODULE, "src/secrets/index.ts": "export {};" };
    const dependencies = { "fast-glob": "*", marked: "*" };
    expect(await run({ ...files, "package.json": { type: "module", dependencies } })).toBe(PRINTS);
  },

  // `npm run test:next` builds the example with Next.js itself.
  async "next.config.js"({ code }) {
    const project = projectOf({ "shown.js": code, "example.js": read("examples/next/next.config.js") });
    const print = (name) => `console.log(JSON.stringify((await import("./${name}.js")).default.turbopack));`;
    const printed = await project.node(["--input-type=module"], { input: print("shown") + print("example") });
    const [shown, example] = printed.split("\n");
    expect(JSON.parse(shown)).toEqual(JSON.parse(example));
  },

  async "eslint.config.js"({ code }) {
    const main = `${LOG.replace(": string", "")}greet("a");`;
    const project = projectOf({ "eslint.config.js": code, "main.js": main, "tsconfig.json": { compilerOptions } });
    const [{ messages }] = JSON.parse((await project.run("eslint", ["--format", "json", "main.js"])).stdout);
    expect(messages).toMatchObject([{ ruleId: "effc/check", line: 4 }]);
  },
};

/** The packages of the page on enclosures. */
const IMAGES = {
  "package.json": { type: "module", dependencies: { "lib-fx": "*", secrets: "*" } },
  ...packageOf("img", "export const image = (pixels) => ({ pixels });"),
  ...packageOf(
    "lib-fx",
    'import { image } from "img"; export const invert = ({ pixels }) => image(pixels.map((value) => 255 - value));',
    { dependencies: { img: "*" } },
  ),
  ...packageOf("secrets", "export const original = { pixels: [0, 255] };"),
};

/** Small packages under the given names, each confined with no rights. */
function confined(packages) {
  const names = Object.keys(packages);
  return {
    "package.json": { type: "module", dependencies: Object.fromEntries(names.map((name) => [name, "*"])) },
    "effc.config.json": { enclosure: { packages: Object.fromEntries(names.map((name) => [name, {}])) } },
    ...Object.assign({}, ...names.map((name) => packageOf(name, packages[name]))),
  };
}

export const FRAGMENTS = {
  async checkout({ code }) {
    expect(code).toBe(read("examples/checkout.ts"));
    expect(await run({ "main.ts": code })).toBe(claimsOf(code));
  },

  async unhandled({ name }, page, { project, cwd }) {
    expect((await project.effc(["run", name], { cwd })).stderr).toContain("code: 'EFFC_UNHANDLED'");
  },

  async fetch({ code }) {
    const main = `${code}
      import { runAsync, virtualClock } from "effc/std";
      const signals = [];
      globalThis.fetch = (url, { signal }) => (signals.push(signal) < 3 ? new Promise(() => {}) : Promise.resolve(url));
      const answer = await runAsync(() => call("answer"), { clock: virtualClock() });
      console.log(answer, signals[0].aborted, signals.length);`;
    expect(await run({ "main.ts": main })).toBe("answer true 3\n");
  },

  async suite({ code }) {
    const main = `import run from "./run.mjs";
      await run({ runs: 1, budgetMs: Infinity, clock: "wall", report: ({ rows }) => console.log(...rows[0]) });`;
    const project = projectOf({
      "benchmarks/mine/run.mjs": code,
      "benchmarks/mine/program.mjs": "export default (n) => n + 1;",
      "benchmarks/mine/main.mjs": main,
    });
    // The harness writes beside itself, so the project gets a copy.
    cpSync(join(checkout, "benchmarks/harness"), project.path("benchmarks/harness"), { recursive: true });
    symlinkSync(join(checkout, "dist"), project.path("dist"));
    expect(await project.node(["benchmarks/mine/main.mjs"])).toMatch(/^mine [\d.,]+\n$/);
  },

  async declarations({ code }) {
    const main = `import { greet, Log } from "./log"; import { parallel } from "./shown";
      parallel(() => greet("a"));`;
    const shown = `import { Log } from "./log"; import { state } from "effc/std";
      const State = state("State");\n${code}`;
    expect(await findings({ "log.ts": LOG, "shown.ts": shown, "main.ts": main })).toEqual(["undeclared@2"]);
  },

  async offeredSource({ code }) {
    const manifest = { name: "logs", peerDependencies: { effc: "*" }, ...JSON.parse(code) };
    const files = {
      "node_modules/logs/package.json": manifest,
      "node_modules/logs/src/index.ts": LOG,
      "node_modules/logs/dist/index.d.ts": "export declare function greet(name: string): void;",
      "main.ts": 'import { greet } from "logs";\ngreet("a");',
    };
    expect(await findings(files)).toEqual(["unhandled@2"]);
  },

  async taggedDeclarations({ code }) {
    const files = {
      "node_modules/db/package.json": { name: "db", types: "index.d.ts", peerDependencies: { effc: "*" } },
      "node_modules/db/index.d.ts": `import type { Effect, Op } from "effc";
        interface Db { query(): Op<number>; trace(): Op<void>; choose(): Op<boolean> }\n${code}`,
      "main.ts": 'import { count, withDb } from "db";\nwithDb(count);\ncount();',
    };
    expect(await findings(files)).toEqual(["unhandled@3"]);
  },

  async editorPlugin({ code }) {
    const tsconfig = { compilerOptions: { ...compilerOptions, ...JSON.parse(code).compilerOptions } };
    const main = "declare const anything: any;\nanything();";
    expect(await findings({ "tsconfig.json": tsconfig, "main.ts": main })).toEqual(["unknown@2"]);
  },

  async firstEnclosure({ code, output }) {
    const main = `${code}import { table } from "effc/enclosure";\nconsole.log(\`\${table}\`);`;
    expect(await run({ ...IMAGES, "main.ts": main })).toBe(output);
  },

  // The real packages take seconds to compile, and packages/enclosure-tools tests loans with them.
  async loans({ code }) {
    const packages = confined({
      jszip: 'export default { generateNodeStream: () => ({ pipe: (to) => to.write("zip") }) };',
      axios: "export default { async put(url, body, { httpAgent }) { body.destroy(); return httpAgent.maxSockets; } };",
      archiver: "export default { file(name, options) { console.log((options.type = 'file')); } };",
    });
    const main = `import { createReadStream, createWriteStream } from "node:fs"; import { Agent } from "node:http";
      import zip from "jszip"; import axios from "axios"; import archive from "archiver";
      const [url, agent] = ["unused", new Agent()];\n${code}`;
    expect(await run({ ...packages, "site.zip": "", "main.ts": main })).toBe("file\n");
  },

  async syscalls({ code }) {
    const main = `import { readFileSync } from "node:fs"; import { handle } from "effc";
      import { enclosure } from "effc/enclosure";
      const render = enclosure({}, (name) => readFileSync("/srv/site/" + name, "utf8"));
      const safeRender = (name) => console.log(render(name));
      const virtualFiles = new Map([["/srv/site/page.md", "virtual"]]);\n${code}`;
    expect(await run({ "main.ts": main })).toBe(`${claimsOf(code)}virtual\n`);
  },

  async denial({ code }) {
    const glob = 'import { readdirSync } from "node:fs"; export default { sync: (_, { cwd }) => readdirSync(cwd) };';
    const main = `import { throws } from "node:assert"; import glob from "fast-glob";
      import { EnclosureViolation } from "effc/enclosure";
      const expect = (body) => ({ toThrow: (kind) => console.log(throws(body, kind) ?? "denied") });\n${code}`;
    expect(await run({ ...confined({ "fast-glob": glob }), "private/a": "", "main.ts": main })).toBe("denied\n");
  },

  async assertion({ code }) {
    const packages = confined({ "fast-glob": 'export default "loaded";' });
    const main = { "main.js": `${code}console.log(glob);` };
    const project = projectOf({ ...packages, ...main });
    expect(await project.node(["--import", "effc/register", "main.js"])).toBe("loaded\n");
    expect((await project.run(process.execPath, ["main.js"])).stderr).toContain("EFFC_POLICY");
  },

  async defaultPolicy({ code }) {
    const reads = 'import { readdirSync } from "node:fs"; export default () => readdirSync("content").length;';
    const { "effc.config.json": _, ...packages } = confined({ "fast-glob": reads, sharp: reads, other: reads });
    const main = `import glob from "fast-glob"; import sharp from "sharp"; import other from "other";
      for (const list of [glob, sharp, other]) try { console.log(list()); } catch ({ code }) { console.log(code); }`;
    const files = { ...packages, "effc.config.js": `export default { ${code} };`, "content/a": "", "main.ts": main };
    expect(await run(files)).toBe("1\n1\nEFFC_VIOLATION\n");
  },

  async grant({ code }, page) {
    const first = page.blocks.find(({ marks }) => marks.test === "firstEnclosure").code;
    const main = `${first}import { table } from "effc/enclosure";\n${code}
      console.log(table.rights(safeInvert, "secrets"));`;
    expect(await run({ ...IMAGES, "main.ts": main })).toBe("rw-\n");
  },
};
