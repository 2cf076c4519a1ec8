// Checks a block of shell commands. What is quick and stays in the page's folder is run, and the rest is looked up.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../../packages/project/test/sandbox.js";
import { read } from "./pages.js";

const manifest = JSON.parse(read("package.json"));
const scriptsOf = (folder) => Object.keys(JSON.parse(read(join(folder, "package.json"))).scripts);

/** Each rule gets the shell's state, and then what its pattern has captured. The first that matches is used. */
const RULES = [
  [/^([A-Z_]+)=\S+ (.*)/, async (shell, variable, rest) => {
    const sources = ["test/property", "examples"].map((folder) => join(checkout, folder));
    const search = ["-rqw", "--exclude=*.md", "--exclude-dir=node_modules", variable, ...sources];
    expect([variable, (await shell.project.run("grep", search)).status]).toEqual([variable, 0]);
    await checkCommand(shell, rest);
  }],
  [/^(\.ci\/\S+) (.*)/, (shell, script, rest) => {
    expect(existsSync(join(checkout, script))).toBe(true);
    return checkCommand(shell, rest);
  }],
  [/^mkdir (\w+)$/, ({ project, cwd }, folder) => project.output("mkdir", [folder], { cwd })],
  [/^cd (\S+)$/, (shell, folder) => {
    if (shell.project.has(join(shell.cwd, folder))) shell.cwd = join(shell.cwd, folder);
    else expect(existsSync(join(checkout, (shell.inCheckout = folder)))).toBe(true);
  }],

  // These parse their arguments before they look at --help.
  [/^npm run bench(?: -- (.*))?$/, (shell, args = "") =>
    shell.project.output("sh", ["-c", `node "$0" ${args} --help`, join(checkout, "benchmarks/run.mjs")])],
  [/^(?:npx )?(effc bench (\S+).*)/, (shell, command, file) => {
    expect(shell.project.has(join(shell.cwd, file))).toBe(true);
    return shell.project.output("sh", ["-c", `${command} --help`]);
  }],

  [/^npm (?:run (\S+)|(start|test))(?: --prefix (\S+))?(?: -- (.*))?$/, (shell, script, short, prefix, args = "") => {
    const folder = prefix ?? shell.inCheckout;
    expect(scriptsOf(folder)).toContain(script ?? short);
    for (const [flag] of args.matchAll(/--[\w-]+/g)) {
      expect(read(manifest.scripts[script].split(" ")[1])).toContain(flag);
    }
  }],
  // `npm run test:install` packs and installs for real.
  [/^npm ci$/, () => expect(existsSync(join(checkout, "package-lock.json"))).toBe(true)],
  [/^npm pack$/, () => expect(manifest.files).toContain("dist")],
  [/^npm install \S*\/([^/]+\.tgz)$/, (_, tarball) => expect(tarball).toBe(`${manifest.name}-${manifest.version}.tgz`)],
  [/^npm install --save-dev (.*)/, (_, list) => {
    for (const [, name, major] of list.split(" ").map((wanted) => /^(.+)@(\d+)$/.exec(wanted))) {
      expect(JSON.parse(read(`node_modules/${name}/package.json`)).version.split(".")[0]).toBe(major);
    }
  }],
  [/^curl localhost:(\d+)(\/\w+) -H '([\w-]+): \w+'(?: -d '(.*)')?$/, (shell, port, path, header, body) => {
    const source = (name) => read(join(shell.inCheckout, "src", name));
    expect(source("context.ts")).toContain(port);
    expect(source("app.ts")).toContain(`route("${body ? "POST" : "GET"}", "${path}"`);
    expect(source("app.ts")).toContain(`header("${header}")`);
    if (body) JSON.parse(body);
  }],

  [/^(?:npx )?((?:effc|tsc|node|npm init|npm pkg)\b.*)/, async (shell, command) => {
    const { status, stdout, stderr } = await shell.project.run("sh", ["-c", command], { cwd: shell.cwd });
    shell.printed += stdout;
    // A command may fail only if the page shows what it then prints.
    expect({ command, stderr }).toEqual({ command, stderr: "" });
    if (!shell.isShown) expect({ command, status, stdout }).toEqual({ command, status: 0, stdout });
  }],
];

function checkCommand(shell, command) {
  const rule = RULES.find(([pattern]) => pattern.test(command));
  if (!rule) throw new Error(`No rule of test/docs/commands.js knows how to check: ${command}`);
  return rule[1](shell, ...rule[0].exec(command).slice(1));
}

/** `cwd` is the folder of `project` that holds the page's files. */
export async function checkCommands({ code, output }, project, cwd) {
  const shell = { project, cwd, inCheckout: ".", printed: "", isShown: output !== undefined };
  const commands = code.split("\n").flatMap((line) => line.replace(/(^|\s+)#.*/, "").split(" && "));
  for (const command of commands.filter(Boolean)) await checkCommand(shell, command);
  if (shell.isShown) expect(shell.printed).toBe(output);
}
