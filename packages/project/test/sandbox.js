// A user's project in a temporary folder, for the tests of every host.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";

export const checkout = join(__dirname, "../../..");
export const cli = join(checkout, "bin/effc.mjs");

/** A program that needs twins, in a function and in its callback, and the line that it prints. */
export const PROGRAM = `
const Ask = effect("Ask", { ask: "once" });
function both() { return [1, 2].map((n) => n + perform(Ask.ask())).join(); }
console.log(handle(Ask, both, { ask: { control: (resume) => "<" + resume(10) + ">" } }));
`;
export const AS_MODULE = `import { effect, handle, perform } from "effc";${PROGRAM}`;
export const AS_SCRIPT = `const { effect, handle, perform } = require("effc");${PROGRAM}`;
export const PRINTS = "<<11,12>>\n";

const folders = [];
const children = new Set();
afterAll(() => {
  // Each has a process group of its own, so that what a shell started ends with it.
  for (const child of children) process.kill(-child.pid, "SIGKILL");
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** With `installed`, it finds effc and the checkout's tools, in a node_modules above it. */
export function sandbox(files = {}, { installed = true } = {}) {
  const outer = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "effc-test-")));
  const root = join(outer, "project");
  folders.push(outer);
  fs.mkdirSync(root);
  const path = (name) => join(root, name);

  function write(more) {
    for (const [name, content] of Object.entries(more)) {
      fs.mkdirSync(dirname(path(name)), { recursive: true });
      const isText = typeof content === "string" || ArrayBuffer.isView(content);
      fs.writeFileSync(path(name), isText ? content : JSON.stringify(content));
    }
  }

  function start(command, args, { cwd = ".", env, input } = {}) {
    const PATH = [path("node_modules/.bin"), path("../node_modules/.bin"), process.env.PATH].join(delimiter);
    const quiet = { NO_COLOR: "1", FORCE_COLOR: undefined, NODE_ENV: undefined, JEST_WORKER_ID: undefined };
    const child = spawn(command, args, {
      cwd: path(cwd),
      detached: true,
      env: { ...process.env, ...quiet, PATH, XDG_CACHE_HOME: path(".cache"), ...env },
    });
    children.add(child);
    child.on("exit", () => children.delete(child)).on("error", () => children.delete(child));
    const output = { stdout: "", stderr: "" };
    for (const name in output) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    child.stdin.end(input);
    return { child, output, done: once(child, "close").then(([status]) => ({ status, ...output })) };
  }

  const run = (...args) => start(...args).done;

  /** The standard output of a command that has to succeed. */
  async function output(command, args, options) {
    const { status, stdout, stderr } = await run(command, args, options);
    if (status !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  if (installed) {
    fs.symlinkSync(join(checkout, "node_modules"), join(outer, "node_modules"));
    // Tools keep their caches in the nearest one, which must not be the checkout's.
    fs.mkdirSync(path("node_modules"));
  }
  write(files);
  return {
    ...{ root, path, write, start, run, output },
    read: (name) => fs.readFileSync(path(name), "utf8"),
    has: (name) => fs.existsSync(path(name)),
    node: (args, options) => output(process.execPath, args, options),
    effc: (args, options) => run(process.execPath, [cli, ...args], options),
    copyExample(from, to = ".") {
      const filter = (source) => !/[\\/](node_modules|dist|\.next)$/.test(source);
      fs.cpSync(join(checkout, "examples", from), path(to), { recursive: true, filter });
    },
  };
}

export async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 1200) throw new Error(`Still false after a minute: ${condition}`);
    await setTimeout(50);
  }
}
