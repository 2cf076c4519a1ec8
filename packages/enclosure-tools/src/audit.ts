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

function spellPolicy({ memory, syscalls }: Finding): string {
  const cells = Object.entries(memory).map(([name, rights]) => `${key(name)}: "${rights}"`);
  const lines = Array.isArray(syscalls)
    ? `[${syscalls.map((line) => JSON.stringify(line)).join(", ")}]`
    : `"${syscalls}"`;
  return `{ ${cells.length > 0 ? `memory: { ${cells.join(", ")} }, ` : ""}syscalls: ${lines} }`;
}

function format({ findings, table }: Report): string {
  if (findings.length === 0)
    return "No enclosure was declared and no package was loaded, so there is no policy to print.";
  const parts = findings
    .filter(({ where }) => where)
    .map((found) => `// ${found.name}, at ${found.where}\n${spellPolicy(found)}`);
  const packages = findings
    .filter(({ where }) => !where)
    .map((found) => `    ${key(found.name)}: ${spellPolicy(found)},`);
  if (packages.length > 0)
    parts.push(["// In effc.config", "enclosure: {", "  packages: {", ...packages, "  },", "},"].join("\n"));
  return ["The smallest policy for this run:", ...parts, table].join("\n\n");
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
