// `effc audit`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import {
  homeOf,
  installFolder,
  isFile,
  loadProject,
  readJson,
  scanProgram,
  UsageError,
  withEnclosures,
} from "@effc/project";
import type { Finding } from "../../enclosure/src/audit";
import { endsConfinement, GLOBALS } from "../../enclosure/src/policy";
import { Graph } from "./graph";

const HELP = `Usage: effc audit <file> [options] [-- arguments]

Runs a program and refuses it nothing, so run only what you would run with no enclosure. Then prints the smallest
policy that this run needed, for each enclosure and each confined package, and the cell table.
A program that calls no enclosure() is audited as if each package that it imports were confined.

  --package <name>  audit this package, and no others but those that the config confines; may be repeated
  --json            print JSON, and send the program's own output to stderr`;

interface Report {
  findings: Finding[];
  table: string;
}

function readArguments(argv: string[]) {
  const options = {
    package: { type: "string", multiple: true },
    json: { type: "boolean" },
    help: { type: "boolean", short: "h" },
  } as const;
  try {
    return parseArgs({ args: argv, options, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`effc audit: ${(error as Error).message}\n\n${HELP}`);
  }
}

/** The packages to confine for this run, beyond those of the config. */
function packagesToAudit(entry: string, chosen: string[] | undefined): string[] {
  const project = loadProject(homeOf(entry));
  const { mentionsEnclosure, imports } = scanProgram(project, [entry]);
  const graph = new Graph(project.root, withEnclosures(project, [entry], false, chosen).enclosures?.folders ?? {});
  if (chosen || mentionsEnclosure) return chosen ?? [];
  const origins = imports.map(([specifier, file]) => graph.originOf(specifier, file));
  return [
    ...new Set(
      origins.flatMap((origin) =>
        typeof origin === "object" && /installed|linked/.test(origin.kind) ? origin.name : [],
      ),
    ),
  ];
}

const key = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name));

const WIDTH = 100;

/** On one line after `opening` if it fits, and otherwise with a line for each entry. */
function spellPolicy({ memory, syscalls }: Finding, opening = ""): string {
  const cells = Object.entries(memory).map(([name, rights]) => `${key(name)}: "${rights}"`);
  const lines = [syscalls].flat().map((line) => JSON.stringify(line));
  const spellParts = (group: (open: string, items: string[], close: string) => string): string[] => [
    ...(cells.length > 0 ? [`memory: ${group("{ ", cells, " }")}`] : []),
    `syscalls: ${Array.isArray(syscalls) ? group("[", lines, "]") : lines[0]}`,
  ];
  const inLine = (open: string, items: string[], close: string): string => open + items.join(", ") + close;
  const short = opening + inLine("{ ", spellParts(inLine), " }");
  if (short.length < WIDTH) return short;
  const inColumn = (indent: string) => (open: string, items: string[], close: string) =>
    [open.trim(), ...items.map((item) => `${indent}  ${item},`), indent + close.trim()].join("\n");
  const indent = /^ */.exec(opening)![0];
  return opening + inColumn(indent)("{", spellParts(inColumn(`${indent}  `)), "}");
}

function warningFor({ memory, syscalls }: Finding, indent = ""): string[] {
  const open = [syscalls]
    .flat()
    .filter(endsConfinement)
    .map((line) => `"${line}"`);
  if (memory[GLOBALS]?.includes("w")) open.push(`w on ${GLOBALS}`);
  return open.length > 0
    ? [`${indent}// With ${open.join(" or ")} it can do anything: that ends the confinement.`]
    : [];
}

function format({ findings, table }: Report): string {
  if (findings.length === 0)
    return "No enclosure was declared and no package was loaded, so there is no policy to print.";
  const parts = findings
    .filter(({ where }) => where)
    .map((found) => [`// ${found.name}, at ${found.where}`, ...warningFor(found), spellPolicy(found)].join("\n"));
  const packages = findings
    .filter(({ where }) => !where)
    .flatMap((found) => [...warningFor(found, "    "), `${spellPolicy(found, `    ${key(found.name)}: `)},`]);
  if (packages.length > 0)
    parts.push(["// In effc.config", "enclosure: {", "  packages: {", ...packages, "  },", "},"].join("\n"));
  return ["The smallest policy for this run:", ...parts, "The rights on memory that this gives:", table].join("\n\n");
}

async function run(entry: string, args: string[], env: NodeJS.ProcessEnv, quiet: boolean): Promise<number> {
  const imports = ["enclosure-audit.mjs", "register.mjs"].flatMap((name) => [
    "--import",
    pathToFileURL(join(installFolder, name)).href,
  ]);
  const child = spawn(process.execPath, [...process.execArgv, ...imports, entry, ...args], {
    env,
    stdio: [0, quiet ? 2 : 1, 2],
  });
  // A terminal sends Ctrl-C to both processes itself.
  const relays = (["SIGINT", "SIGTERM"] as const).map((signal) => {
    const relay = (): unknown => (signal === "SIGINT" && process.stdin.isTTY) || child.kill(signal);
    process.on(signal, relay);
    return () => process.off(signal, relay);
  });
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  for (const stop of relays) stop();
  return code ?? 128 + constants.signals[signal];
}

export async function auditCommand(argv: string[]): Promise<number> {
  const { values, positionals } = readArguments(argv);
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  const [file, ...args] = positionals;
  if (file === undefined) throw new UsageError(`effc audit needs a file.\n\n${HELP}`);
  if (!isFile(file)) throw new UsageError(`effc audit: ${file} is not a file.`);
  const entry = resolve(file);
  const confined = JSON.stringify(packagesToAudit(entry, values.package));
  const folder = mkdtempSync(join(tmpdir(), "effc-audit-"));
  try {
    const reportFile = join(folder, "report.json");
    const code = await run(
      entry,
      args,
      { ...process.env, EFFC_AUDIT_REPORT: reportFile, EFFC_AUDIT_PACKAGES: confined },
      !!values.json,
    );
    if (!isFile(reportFile)) throw new UsageError("effc audit: the program was killed before it could report.");
    const report = readJson(reportFile) as Report;
    console.log(values.json ? JSON.stringify({ version: 1, ...report }, undefined, 2) : `\n${format(report)}`);
    if (code !== 0) console.error(`\nThe program ended with code ${code}, so it may need more than this.`);
    return code;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
