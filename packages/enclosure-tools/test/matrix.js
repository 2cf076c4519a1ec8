// A program that loads mock packages in every way, and prints what each of them was able to do.

/** Asks at each time whether it is confined. A listing of the environment is empty then, and is not a denial. */
const PROBE = (port) => `
  let atImport = Object.keys(process.env).length;
  const fromImport = new Promise((resolve) => setTimeout(() => resolve(Object.keys(process.env).length)));
  const read = (file) => fs.readFileSync(file, "utf8");
  function probe(time, file) {
    if (time === "import") return atImport === 0 ? "denied" : "free";
    if (time === "timer at import") return fromImport.then((count) => (count === 0 ? "denied" : "free"));
    if (time === "call") return read(file);
    if (time === "timer") return new Promise((resolve) => setTimeout(resolve)).then(() => read(file));
    if (time === "dependency") return dependency.atImport === 0 ? dependency.read(file) : "free";
    return new Promise((resolve, reject) => {
      const socket = net.connect(${port}, "127.0.0.1", () => (socket.destroy(), resolve("free"))).on("error", reject);
    });
  }`;
export const TIMES = ["import", "timer at import", "call", "timer", "dependency", "network"];

const OPENINGS = {
  cjs: (from) => `const fs = require("node:fs"), net = require("node:net"), dependency = require("${from}");`,
  mjs: (from) => `import fs from "node:fs"; import net from "node:net"; import * as dependency from "${from}";`,
};

/** The format, and how it exports. Where the probe is in a second file, that file's exports follow. */
export const EXPORTS = {
  property: ["cjs", "exports.probe = probe;"],
  function: ["cjs", "module.exports = probe; module.exports.probe = probe;"],
  transpiled: [
    "cjs",
    'Object.defineProperty(exports, "__esModule", { value: true }); exports.probe = probe; exports.default = { probe };',
  ],
  getter: [
    "cjs",
    `exports.probe = 0;
    const get = () => ((atImport += Object.keys(process.env).length), probe);
    Object.defineProperty(exports, ["probe"][0], { get });`,
  ],
  named: ["mjs", "export { probe }; export default { probe };"],
  star: [
    "mjs",
    'export * from "./inner.mjs"; export { default } from "./inner.mjs";',
    "export { probe }; export default { probe };",
  ],
};

/** For the package `name`, the lines at the top of a file, and an expression for a function that calls the probe. */
export const IMPORTS = {
  default: (name, id) => [`import ${id} from "${name}";`, `(...args) => ${id}.probe(...args)`],
  named: (name, id) => [`import { probe as ${id} } from "${name}";`, id],
  namespace: (name, id) => [`import * as ${id} from "${name}";`, `(...args) => ${id}.probe(...args)`],
  barrel: (_, id) => [`import { ${id} } from "./barrel.js";`, `(...args) => ${id}(...args)`],
  package: (_, id) => [`import { ${id} } from "middle";`, id],
  required: (_, id) => ["", `required.${id}`],
  dynamic: (name) => ["", `async (...args) => (await import("${name}")).probe(...args)`],
  computed: (name) => [
    "",
    `async (...args) => (await import(/* @vite-ignore */ /* webpackIgnore: true */ nameOf("${name}"))).probe(...args)`,
  ],
  "create-require": (name) => [
    "",
    `(...args) => createRequire(process.cwd() + "/main.js")(nameOf("${name}")).probe(...args)`,
  ],
};
/** A bundler cannot follow these. */
export const AT_RUN_TIME = ["computed", "create-require"];

export const POLICY = { syscalls: ["fs:read:./content", "env:NOT_SET"] };

function packageFiles(name, style, port, dependency, opening = "") {
  const [format, exports, inner] = EXPORTS[style];
  const code = `${OPENINGS[format](dependency)}\n${opening}\n${PROBE(port)}\n`;
  return {
    [`node_modules/${name}/package.json`]: { name, main: `index.${format}`, dependencies: { [dependency]: "*" } },
    [`node_modules/${name}/index.${format}`]: inner ? exports : code + exports,
    ...(inner && { [`node_modules/${name}/inner.mjs`]: code + inner }),
  };
}

const dependencyFiles = (name) => ({
  [`node_modules/${name}/package.json`]: { name },
  [`node_modules/${name}/index.js`]: `
    exports.atImport = Object.keys(process.env).length;
    exports.read = (file) => require("node:fs").readFileSync(file, "utf8");`,
});

const RUN = `
  const attempt = async (run) => {
    try {
      return await run();
    } catch (error) {
      return { EFFC_VIOLATION: "denied", EFFC_POLICY: "refused" }[error.code] ?? error.stack;
    }
  };
  export async function run(order) {
    const { cells, greedy } = order === "dependency first" ? await import("./dependency-first.js") : await import("./cells.js");
    const outcomes = {};
    for (const [name, probe] of Object.entries(cells)) {
      outcomes[name] = { granted: await attempt(() => probe("call", "content/a.txt")) };
      for (const time of ${JSON.stringify(TIMES)}) outcomes[name][time] = await attempt(() => probe(time, "private/a.txt"));
    }
    for (const [name, load] of Object.entries(greedy)) outcomes[name] = await attempt(async () => (await load(), "free"));
    return outcomes;
  }`;

/** `control` has no policy, and shows that each probe can succeed. A `greedy` package reads a file as it loads. */
export function matrixProject(port) {
  const cells = Object.keys(IMPORTS).flatMap((way) =>
    Object.keys(EXPORTS).map((style) => ({
      way,
      style,
      name: `${way}-${style}`,
      id: `_${way}_${style}`.replace("-", ""),
    })),
  );
  const greedy = Object.keys(EXPORTS).map((style) => ({ style, name: `greedy-${style}` }));
  const lines = (way, write) =>
    cells
      .filter((cell) => cell.way === way)
      .map(write)
      .join("\n");
  const passOn = ({ name, id }) => `export { probe as ${id} } from "${name}";`;
  const needed = (found) => Object.fromEntries(found.map(({ name }) => [name, "*"]));
  const written = cells.map(({ way, name, id }) => [name, ...IMPORTS[way](name, id)]);
  const files = {
    "package.json": { type: "module" },
    "content/a.txt": "granted",
    "private/a.txt": "free",
    "barrel.js": lines("barrel", passOn),
    "required.cjs": lines("required", ({ name, id }) => `exports.${id} = require("${name}").probe;`),
    "node_modules/middle/package.json": {
      type: "module",
      main: "index.js",
      dependencies: needed(cells.filter(({ way }) => way === "package")),
    },
    "node_modules/middle/index.js": lines("package", passOn),
    "dependency-first.js": 'import "helper"; export * from "./cells.js";',
    "cells.js": `
      import { probe as control } from "control";
      ${written.map(([, top]) => top).join("\n")}
      import required from "./required.cjs";
      const { createRequire } = process.getBuiltinModule("module");
      const nameOf = (name) => process.argv.slice(99).join() + name;
      export const cells = { control, ${written.map(([name, , probe]) => `"${name}": ${probe}`).join(",\n")} };
      export const greedy = { ${greedy.map(({ name }) => `"${name}": () => import("${name}")`).join(",\n")} };`,
    "run.js": RUN,
    "main.js": 'import { run } from "./run.js"; run(process.argv[2]).then((all) => console.log(JSON.stringify(all)));',
    ...dependencyFiles("helper"),
    ...dependencyFiles("free-helper"),
    ...packageFiles("control", "named", port, "free-helper"),
  };
  for (const { name, style } of cells) Object.assign(files, packageFiles(name, style, port, "helper"));
  for (const { name, style } of greedy)
    Object.assign(files, packageFiles(name, style, port, "helper", 'fs.readFileSync("private/a.txt");'));
  return { files, cells, greedy };
}
