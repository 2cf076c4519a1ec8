// Runs one test in a fresh realm, as test262's INTERPRETING.md describes. Each realm loads its own runtime, so that
// what a test does to the built-ins is felt by the runtime too.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import vm from "node:vm";
import { parse } from "@babel/parser";
import { getOuterBindingIdentifiers } from "@babel/types";
import { transform } from "../../../dist/driver.mjs";
import { HANDLER_PRELUDE, PLAIN_PRELUDE } from "./ways.mjs";

const LIMIT = { timeout: 60_000 };
const scripts = new Map();

function cachedScript(key, source) {
  if (!scripts.has(key)) scripts.set(key, new vm.Script(source(), { filename: key }));
  return scripts.get(key);
}

const compile = (source, backend, sourceType) =>
  backend ? transform(source, { filename: "test.js", backend, sourceType }).code : source;

/** Each harness file is compiled too, in a scope of its own, so that a test's callbacks are called by twins. */
function harnessScript(name, read, backend) {
  return cachedScript(`${backend}:${name}`, () => {
    const source = read();
    const declarations = parse(source).program.body.filter(({ type }) => type.endsWith("Declaration"));
    const names = declarations.flatMap((node) => Object.keys(getOuterBindingIdentifiers(node)));
    // The compiler must see the names leave the file, or it gives them no twins.
    return `(function () {${compile(`${source}\n;Object.assign(globalThis, { ${names} });`, backend, "script")}\n})()`;
  });
}

function requireIn(context, from, loaded = new Map()) {
  return (specifier) => {
    const file = resolveFrom(from, specifier);
    if (!loaded.has(file)) {
      const module = { exports: {} };
      loaded.set(file, module);
      const wrapper = cachedScript(file, () => `(function (module, exports, require) {${readFileSync(file, "utf8")}\n})`);
      wrapper.runInContext(context)(module, module.exports, requireIn(context, file, loaded));
    }
    return loaded.get(file).exports;
  };
}

const resolved = new Map();
function resolveFrom(from, specifier) {
  const key = `${from}\0${specifier}`;
  if (!resolved.has(key)) resolved.set(key, createRequire(from).resolve(specifier));
  return resolved.get(key);
}

function createRealm(printed) {
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY);
  const host = {
    print: (text) => void printed.push(String(text)),
    require: requireIn(context, import.meta.filename),
    $262: {
      global: context,
      evalScript: (source) => vm.runInContext(source, context),
      createRealm: () => createRealm(printed).$262,
      detachArrayBuffer: (buffer) => void structuredClone(buffer, { transfer: [buffer] }),
    },
  };
  for (const [name, value] of Object.entries(host)) Object.defineProperty(context, name, { value, writable: true });
  return context;
}

function moduleLoader(context, folder, backend) {
  const modules = new Map();
  const synthetic = (exports) => new vm.SyntheticModule(Object.keys(exports), function () {
    for (const [name, value] of Object.entries(exports)) this.setExport(name, value);
  }, { context });

  function create(specifier, source) {
    if (/^effc\b/.test(specifier)) return synthetic(context.require(specifier));
    source ??= readFileSync(join(folder, specifier), "utf8");
    if (specifier.endsWith(".json")) return synthetic({ default: context.JSON.parse(source) });
    try {
      return new vm.SourceTextModule(compile(source, backend, "module"), { context, importModuleDynamically: load });
    } catch (error) {
      throw error.name === "SourceError" ? new context.SyntaxError(error.message) : error;
    }
  }
  function find(specifier, source) {
    if (!modules.has(specifier)) modules.set(specifier, create(specifier, source));
    return modules.get(specifier);
  }
  async function load(specifier) {
    const module = find(specifier);
    if (module.status === "unlinked") await module.link((imported) => find(imported));
    while (module.status === "linking") await setImmediate();
    await module.evaluate(LIMIT);
    return module;
  }
  return { find, load };
}

async function execute({ file, flags, includes, harness }, source, backend, context, printed) {
  const harnessFiles = flags.includes("raw") ? [] : ["assert.js", "sta.js", ...includes];
  if (flags.includes("async")) harnessFiles.push("doneprintHandle.js");
  harnessScript("prelude", () => (backend ? HANDLER_PRELUDE : PLAIN_PRELUDE), backend).runInContext(context);
  for (const name of harnessFiles) {
    harnessScript(name, () => readFileSync(join(harness, name), "utf8"), backend).runInContext(context);
  }

  const { find, load } = moduleLoader(context, dirname(file), backend);
  if (flags.includes("module")) {
    const own = `.${file.slice(dirname(file).length)}`;
    find(own, source);
    let settled = false;
    const loading = load(own).finally(() => (settled = true));
    loading.catch(() => {});
    await until(() => settled);
    await loading;
  } else {
    new vm.Script(compile(source, backend, "script"), { importModuleDynamically: load }).runInContext(context, LIMIT);
  }
  if (!flags.includes("async")) return;
  const verdict = () => printed.find((line) => line.startsWith("Test262:Async"));
  await until(verdict);
  if (verdict() !== "Test262:AsyncTestComplete") throw new Error(verdict());
}

/** Tests wait only on promises and on modules that are read at once, so a few turns of the event loop settle them. */
async function until(condition) {
  for (let turn = 0; !condition(); turn++) {
    if (turn === 50) throw new Error("The test never finished.");
    await setImmediate();
  }
}

function describe(error) {
  try {
    return `${error?.constructor?.name}: ${error?.message ?? String(error)}`;
  } catch {
    return "an error that cannot be printed";
  }
}

/** Gives `{ failure }` or `{ suspensions, twinRuns }`. With no backend, Node runs the source as it is. */
export async function runTest(test, source, backend) {
  const printed = [];
  const context = createRealm(printed);
  try {
    await execute(test, source, backend, context, printed);
    if (test.negative) return { failure: `No ${test.negative} was thrown.` };
  } catch (error) {
    // To refuse a file is the compiler's way to throw a SyntaxError.
    const failure = describe(error);
    if (!failure.replace(/^SourceError/, "SyntaxError").startsWith(`${test.negative}:`)) return { failure };
  }
  return { ...context.$counts?.() };
}
