// The page itself is tested in a browser, by `npm run test:playground`.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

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

test("--out leaves someone else's page alone", () => {
  writeFileSync(join(folder, "index.html"), "mine");
  expect(serve("--out", folder)).toMatchObject({ status: 1, stderr: expect.stringContaining("would be overwritten") });
  expect(readdirSync(folder)).toEqual(["index.html"]);
  expect(readFileSync(join(folder, "index.html"), "utf8")).toBe("mine");
});

test("a bad port is explained", () => {
  expect(serve("--port", "http")).toMatchObject({ status: 1, stderr: expect.stringContaining("--port takes a number") });
});
