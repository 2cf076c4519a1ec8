import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const root = join(__dirname, "../../..");
export const cli = join(root, "dist/cli.mjs");

const made = [];
afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof text === "string" ? text : JSON.stringify(text));
  }
}

/** A project in a temporary folder, with the packages of `links` installed from this checkout. */
export function makeProject(files, links = ["effc", "typescript", "@types/node"]) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "effc-check-")));
  made.push(folder);
  write(folder, { "package.json": { name: "project", type: "module" }, ...files });
  for (const name of links) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(
      name === "effc" ? root : join(root, "node_modules", name),
      join(folder, "node_modules", name),
      "junction",
    );
  }
  return folder;
}

export const run = (cwd, ...args) =>
  spawnSync(process.execPath, [cli, "check", ...args], { cwd, encoding: "utf8", maxBuffer: 1 << 26 });

export function runJson(cwd, ...args) {
  const { stdout, stderr } = run(cwd, "--json", ...args);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Without the DOM, which takes longer to read than all the rest. */
const TSCONFIG = { compilerOptions: { lib: ["es2022"], target: "esnext", module: "preserve" } };
const FORMS = 'import { bindHandlers, effect, handle, handleAsync, handleShallow, mask, perform } from "effc";';
const EFFECTS = `${FORMS}
const Log = effect("Log", { log: "once" }), Ask = effect("Ask", { ask: "once" }), Amb = effect("Amb", { flip: "multi" });
const log = () => perform(Log.log("x")), ask = () => perform(Ask.ask()), flip = () => perform(Amb.flip());
const logging = (body) => handle(Log, body, { log() {} }), asking = (body) => handle(Ask, body, { ask: () => 1 });
const pausing = (body) => handle(Ask, body, { ask: { control: (resume) => [resume(1)] } });
const all = (body) => handle(Amb, body, { flip: { control: (k) => [...k(true), ...k(false)] }, return: (x) => [x] });`;

/**
 * One test for each program, all checked in one run. A line that ends in `// <code>!` must have that finding, and no
 * other line may have any. A program is a module that starts with some effects and handlers, or else a set of files.
 */
export function expectFindings(programs, { flags = [], files: shared = {}, extension = "js", prelude = "" } = {}) {
  const cases = Object.entries(programs).map(([title, program], index) => {
    const own = typeof program === "string" ? { [`main.${extension}`]: `${EFFECTS}${prelude}\n${program}\n` } : program;
    return {
      title,
      folder: `case${index}/`,
      files: Object.entries(own).map(([name, text]) => [`case${index}/${name}`, text]),
    };
  });
  let findings;
  beforeAll(() => {
    const folder = makeProject({
      "tsconfig.json": TSCONFIG,
      ...shared,
      ...Object.fromEntries(cases.flatMap(({ files }) => files)),
    });
    ({ findings } = runJson(folder, ...flags));
  });
  for (const { title, folder, files } of cases) {
    test(title, () => {
      const lines = new Map(files.map(([name, text]) => [name, String(text).split("\n")]));
      const show = (name, line, code) =>
        `${code} at ${name.slice(folder.length)}:${line} ${lines.get(name)[line - 1].trim()}`;
      const expected = [...lines].flatMap(([name, all]) =>
        all.flatMap((text, index) =>
          [...text.matchAll(/\/\/ ([a-z-]+)!/g)].map(([, code]) => show(name, index + 1, code)),
        ),
      );
      const found = findings
        .filter(({ file }) => file.startsWith(folder))
        .map(({ file, line, code }) => show(file, line, code));
      expect([...new Set(found)].sort()).toEqual(expected.sort());
    });
  }
}
