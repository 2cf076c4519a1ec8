import { fileOptions, loadProject, resolveSource, withEnclosures } from "@effc/project";
import { sandbox } from "./sandbox.js";

const bare = (files) => sandbox({ "package.json": {}, ...files }, { installed: false });

describe("effc.config", () => {
  test.each([
    [
      "effc.config.ts",
      'import { defineConfig } from "effc/config"; export default defineConfig({ backend: "cps" as const });',
    ],
    ["effc.config.mjs", 'export default { backend: import.meta.url.endsWith(".mjs") ? "cps" : "auto" };'],
    ["effc.config.cjs", 'module.exports = { backend: "cps" };'],
    ["effc.config.json", '\uFEFF{ "backend": "cps" }'],
  ])("%s is found from a folder below it, and a plugin's options win", (name, text) => {
    const { root, path } = bare({ [name]: text, "src/a.js": "" });
    expect(loadProject(path("src"))).toEqual({ root, configFile: path(name), config: { backend: "cps" } });
    expect(loadProject(root, { backend: "generator", optimise: undefined }).config).toEqual({ backend: "generator" });
  });

  test.each([
    [{ "effc.config.json": { backed: "cps" } }, /unknown option "backed". The options are backend, optimise, include/],
    [{ "effc.config.json": { backend: "fast" } }, /backend must be auto, cps or generator, not 'fast'/],
    [{ "effc.config.json": { include: [1] } }, /include must be a package name/],
    [{ "effc.config.json": "{" }, /cannot be read as JSON/],
    [{ "effc.config.mjs": "export const backend = 'cps';" }, /no default export/],
    [{ "effc.config.js": "throw new Error('no');" }, /effc.config.js failed: no/],
    [{ "effc.config.js": "", "effc.config.json": {} }, /more than one config/],
  ])("%j is refused", (files, message) => {
    expect(() => loadProject(bare(files).root)).toThrow(message);
  });
});

describe("include and exclude", () => {
  const FILES = {
    src: "src/a.ts",
    spec: "src/deep/a.spec.ts",
    tool: "tools/b.js",
    lib: "node_modules/lib/index.js",
    nested: "node_modules/lib/node_modules/dep/index.js",
    scoped: "node_modules/.pnpm/x/node_modules/@scope/x/index.js",
  };
  test.each([
    [{}, "src spec tool"],
    [{ include: ["lib"] }, "src spec tool lib"],
    [{ include: ["@scope/*", "dep"] }, "src spec tool nested scoped"],
    [{ include: ["src", "@scope/x"] }, "src spec scoped"],
    [{ include: "./src/**/*.ts", exclude: "*.spec.ts" }, "src"],
    [{ include: [/tools/g, /node_modules\/lib\/index/] }, "tool lib"],
    [{ include: ["lib"], exclude: ["lib", "tools/"] }, "src spec"],
  ])("%p compiles %s", (options, expected) => {
    const { root, path } = bare({ [FILES.src]: "" });
    const project = loadProject(root, options);
    expect(
      Object.keys(FILES)
        .filter((key) => fileOptions(project, path(FILES[key])).compile)
        .join(" "),
    ).toBe(expected);
  });
});

test("an import is resolved as TypeScript reads it", () => {
  const tsconfig = { compilerOptions: { paths: { "@/*": ["./src/*"] } } };
  const { path } = bare({
    "tsconfig.json": tsconfig,
    "src/a.ts": "",
    "src/a.js": "",
    "src/b/index.tsx": "",
    "src/b.mts": "",
  });
  const from = (importer, specifier) => resolveSource(specifier, path(importer));
  expect(from("src/main.ts", "./a.js")).toBe(path("src/a.ts"));
  expect(from("src/main.js", "./a.js")).toBe(path("src/a.js"));
  expect(from("src/main.ts", "./b.mjs")).toBe(path("src/b.mts"));
  expect(from("src/main.ts", "./b/")).toBe(path("src/b/index.tsx"));
  expect(from("src/main.ts", "@/a")).toBe(path("src/a.ts"));
  expect(from("src/main.ts", "a")).toBeUndefined();
});

test.each([
  ["a file that the page does not lead to", "", false],
  ["a script of the page", 'import "./enclosed.js";', true],
  ["an import of a component", 'import "./App.vue";', true],
  ["a file behind a bundler's alias", 'import "~/enclosed.js";', true],
])("the search for enclosures, with one in %s", (_, main, isFound) => {
  const { root } = bare({
    "index.html": '<script type="module" src="/src/main.js"></script>',
    "src/main.js": main,
    "src/App.vue": '<script>import "./enclosed.js";</script>',
    "src/enclosed.js": 'import { enclosure } from "effc/enclosure";',
  });
  expect("enclosures" in withEnclosures(loadProject(root), ["index.html"], true)).toBe(isFound);
});
