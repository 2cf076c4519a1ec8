// The page itself is tested in a browser, by `npm run test:playground`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { transform } from "@effc/driver";

const serve = (...args) => spawnSync(process.execPath, [join(__dirname, "../serve.mjs"), ...args], { encoding: "utf8" });

let folder;
beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "effc-playground-"))));
afterEach(() => rmSync(folder, { recursive: true }));

test("--out writes a page that needs nothing of Node, and may write it again", () => {
  expect(serve("--out", folder)).toMatchObject({ status: 0, stderr: "" });
  const files = readdirSync(folder);
  expect(files).toEqual(expect.arrayContaining(["index.html", "page.js", "compile-worker.js", "run-worker.js", "effc.js"]));
  for (const name of files) expect(readFileSync(join(folder, name), "utf8")).not.toMatch(/from\s*["'`]node:/);
  expect(serve("--out", folder).status).toBe(0);
});

test("the page's compiler needs none of Node's globals, and lists what the driver writes", () => {
  serve("--out", folder);
  let compiled;
  const self = { postMessage: (message) => (compiled = message) };
  const globals = { self, URL, TextDecoder, location: { href: "http://localhost/" } };
  runInNewContext(readFileSync(join(folder, "compile-worker.js"), "utf8"), globals);
  const source = `import { perform, type Op } from "effc";
    namespace N { export let n = 1; export enum E { A } }
    @((target) => target) class A {
      constructor(private a: Op<number>) {}
      m() { using r = null; return perform(this.a); }
    }
    export const f = (op: Op<number>) => String(perform(op));`;
  self.onmessage({ data: { source, optimise: true } });
  for (const backend of ["cps", "generator"]) {
    const { code } = transform(source, { filename: "program.mts", backend, dialect: {} });
    expect(compiled[backend]).toMatchObject({ listing: code.trimEnd() });
  }
});

test("--out leaves someone else's page alone", () => {
  writeFileSync(join(folder, "index.html"), "mine");
  expect(serve("--out", folder)).toMatchObject({ status: 1, stderr: expect.stringContaining("would be overwritten") });
  expect(readdirSync(folder)).toEqual(["index.html"]);
  expect(readFileSync(join(folder, "index.html"), "utf8")).toBe("mine");
});

test("a bad port is explained", () => {
  expect(serve("--port", "http")).toMatchObject({ status: 1, stderr: expect.stringContaining("--port takes a number") });
});
