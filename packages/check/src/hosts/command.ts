// `effc check`.
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import type TS from "typescript";
import { check } from "../check";
import type { Finding } from "../findings";
import { findProjects, normalise, optionsFor, Programs } from "../project";
import { Signatures, type Signature } from "../signatures";
import { loadTypeScript, UsageError } from "../typescript";
import { formatFinding, formatJson, formatSignature, formatSummary } from "./format";
import { watch } from "./watch";

const HELP = `Usage: effc check [paths] [options]

Finds unhandled operations, escaping capabilities and misused continuations, without running anything.
With no paths, it checks the files of the nearest tsconfig.json, or else the current folder.

  -p, --project <file>  the tsconfig.json to read
  --signatures          print what each function performs and captures
  --strict              also report each place where the checker cannot know
  --exceptions          hold callers to @throws
  --backend <name>      auto, cps or generator (default: that of effc.config)
  --json                print one JSON object
  -w, --watch           check again when a file changes

To silence one finding, write "// effc-ignore <code>" on the line above it.
The exit code is 1 if there is an error in the program, and 2 if the check could not be made.`;

const FLAGS = {
  project: { type: "string", short: "p" },
  signatures: { type: "boolean" },
  strict: { type: "boolean" },
  exceptions: { type: "boolean" },
  backend: { type: "string" },
  json: { type: "boolean" },
  watch: { type: "boolean", short: "w" },
  help: { type: "boolean", short: "h" },
} as const;

function parse(argv: string[]) {
  try {
    return parseArgs({ args: argv, options: FLAGS, allowPositionals: true });
  } catch (error) {
    const fault = (error as Error).message.replace(/\.? To specify.*|\.$/s, "");
    throw new UsageError(
      `${fault}. The options are ${Object.keys(FLAGS)
        .map((name) => `--${name}`)
        .join(", ")}.`,
    );
  }
}

type Invocation = ReturnType<typeof parse>;

/** Checks once and prints the outcome. Gives the exit code, and the folders in which a change would matter. */
function checkOnce({ values, positionals }: Invocation, programs: Programs, cwd: string): [number, Set<string>] {
  const paths = positionals.map(normalise);
  const isChosen = ({ fileName }: TS.SourceFile): boolean =>
    paths.length === 0 || paths.some((path) => fileName === path || fileName.startsWith(`${path}/`));
  const findings: Finding[] = [];
  const signatures: Signature[] = [];
  const checked = new Set<string>();
  const folders = new Set<string>();
  for (const project of findProjects(paths, values.project && normalise(values.project), cwd)) {
    const { strict, exceptions, backend } = values;
    const options = optionsFor(project.directory, project.compilerOptions, { strict, exceptions, backend });
    const { findings: found, analysis } = check(programs.create(project), project.parts, options);
    const all = [...analysis.modules.keys()].filter((file) => !analysis.sources.isLibrary(file));
    // A file that two projects import is reported for the first.
    const files = new Set(all.filter((file) => isChosen(file) && !checked.has(file.fileName)));
    // A change to one file may be the cause of a finding in another, whose chain then passes through it.
    const concerns = ({ span, chain }: Finding): boolean =>
      isChosen(span.file) ? files.has(span.file) : chain.some((step) => files.has(step.span.file));
    findings.push(...found.filter(concerns));
    if (values.signatures) signatures.push(...new Signatures(analysis).ofFiles([...files]));
    for (const { fileName } of files) checked.add(fileName);
    for (const folder of [project.directory, ...all.map(({ fileName }) => dirname(fileName))]) folders.add(folder);
  }
  if (checked.size === 0) throw new UsageError("There are no JavaScript or TypeScript sources to check there.");

  const colour = process.stdout.isTTY === true;
  const lines = values.json
    ? [formatJson(findings, values.signatures ? signatures : undefined, cwd)]
    : [
        ...signatures.map((signature) => formatSignature(signature, cwd)),
        ...(signatures.length > 0 ? [""] : []),
        ...findings.map((finding) => formatFinding(finding, cwd, colour)),
        formatSummary(findings, checked.size),
      ];
  console.log(lines.join("\n"));
  return [findings.some(({ severity }) => severity === "error") ? 1 : 0, folders];
}

function explain(error: unknown): number {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message.startsWith("effc check") ? error.message : `effc check: ${error.message}`);
  return 2;
}

export async function checkCommand(argv: string[]): Promise<number> {
  try {
    const invocation = parse(argv);
    if (invocation.values.help) {
      console.log(HELP);
      return 0;
    }
    const cwd = process.cwd();
    loadTypeScript(cwd);
    const programs = new Programs();
    const [code, folders] = checkOnce(invocation, programs, cwd);
    if (!invocation.values.watch) return code;
    return await watch(folders, () => {
      try {
        return checkOnce(invocation, programs, cwd)[1];
      } catch (error) {
        // A config that is half written will be whole at the next change.
        explain(error);
        return new Set();
      }
    });
  } catch (error) {
    return explain(error);
  }
}
