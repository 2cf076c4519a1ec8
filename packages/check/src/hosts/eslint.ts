// `effc/eslint`: the rule `effc/check` reports the checker's errors, and `effc/warnings` its warnings. They need no
// typed linting, since they read the project for themselves.
import { dirname, relative } from "node:path";
import { check } from "../check";
import type { Finding } from "../findings";
import { BACKENDS } from "../options";
import { findConfig, normalise, optionsFor, Programs, projectAround } from "../project";
import { loadTypeScript, ts } from "../typescript";
import { statOf } from "./disk";
import { formatChain, locate } from "./format";

/** The parts of ESLint's interface that we use, so that its types need not be installed. */
interface RuleContext {
  cwd: string;
  filename: string;
  physicalFilename: string;
  options: Record<string, unknown>[];
  sourceCode: { text: string };
  report(problem: { loc: object; messageId: string; data: Record<string, string> }): void;
}

interface Checked {
  readonly findings: Finding[];
  readonly texts: Map<string, string>;
  /** When each file was last changed, as of the check. */
  readonly stamps: Map<string, number | undefined>;
  lastUsed: number;
}

/** Within one run of ESLint the files come this close together, and the disk is not looked at again. */
const SAME_RUN_MS = 250;

const programs = new Programs();
const checked = new Map<string, Checked>();

const stampOf = (path: string): number | undefined => statOf(path)?.mtimeMs;

function isCurrent({ texts, stamps, lastUsed }: Checked, path: string, text: string, again: boolean): boolean {
  if (texts.get(path) !== text) return false;
  return (
    (!again && performance.now() - lastUsed < SAME_RUN_MS) ||
    [...stamps].every(([file, stamp]) => stampOf(file) === stamp)
  );
}

/** The files that each rule has been asked about since their project was checked: a repeat means a new run. */
const asked = new WeakMap<Checked, Set<string>>();

/**
 * A processor names a block of a Markdown or component file as if that file were a folder: `guide.md/0.js`. We put the
 * block beside the file, where its relative imports lead somewhere.
 */
function pathOf({ filename, physicalFilename }: RuleContext): string {
  const block = relative(physicalFilename, filename).replaceAll(/[\\/]/g, ".");
  return normalise(block ? `${physicalFilename}.${block}` : filename);
}

function findingsFor(context: RuleContext, rule: string): Finding[] {
  const { cwd, options } = context;
  const { text } = context.sourceCode;
  const path = pathOf(context);
  const isBlock = context.filename !== context.physicalFilename;
  if (!/\.[cm]?[jt]sx?$/.test(path)) return [];
  loadTypeScript(cwd);
  const config = findConfig(dirname(path));
  const key = `${config ?? cwd} ${isBlock} ${JSON.stringify(options)}`;
  let result = checked.get(key);
  if (!result || !isCurrent(result, path, text, asked.get(result)!.has(`${rule} ${path}`))) {
    const project = projectAround(config, cwd);
    // No file can import a block, so it is checked with its own imports alone.
    const files = isBlock ? [path] : [...new Set([...project.files, path])];
    const program = programs.create({ ...project, files }, new Map([[path, text]]));
    const settings = optionsFor(project.directory, project.compilerOptions, options[0]);
    const { findings, analysis } = check(program, project.parts, settings);
    const texts = new Map(
      [...analysis.modules.keys(), ...program.getSourceFiles()].map((file) => [file.fileName, file.text]),
    );
    const watched = [...analysis.modules.keys()].map(({ fileName }) => fileName);
    watched.push(...project.parts.map((part) => part.config));
    result = { findings, texts, stamps: new Map(watched.map((file) => [file, stampOf(file)])), lastUsed: 0 };
    // Text that is not saved must not stay in force for other files.
    if (!isBlock && text !== ts.sys.readFile(path)) result.stamps.set(path, NaN);
    checked.set(key, result);
    asked.set(result, new Set());
  }
  asked.get(result)!.add(`${rule} ${path}`);
  result.lastUsed = performance.now();
  return result.findings.filter(({ span }) => span.file.fileName === path);
}

function rule(severity: Finding["severity"], description: string) {
  const properties = { strict: { type: "boolean" }, exceptions: { type: "boolean" }, backend: { enum: [...BACKENDS] } };
  return {
    meta: {
      type: "problem" as const,
      docs: { description },
      schema: [{ type: "object" as const, properties, additionalProperties: false }],
      messages: { finding: "{{text}}" },
    },
    create: (context: RuleContext) => ({
      Program(): void {
        for (const finding of findingsFor(context, severity)) {
          // ESLint's own parser speaks for the syntax.
          if (finding.severity !== severity || finding.code === "syntax") continue;
          const { line, column, endLine, endColumn } = locate(finding.span, context.cwd);
          const loc = { start: { line, column: column - 1 }, end: { line: endLine, column: endColumn - 1 } };
          const chain = finding.chain.length > 1 ? ` (${formatChain(finding, context.cwd).join(" → ")})` : "";
          const text = `${finding.code}: ${finding.message} ${finding.help}${chain}`;
          context.report({ loc, messageId: "finding", data: { text } });
        }
      },
    }),
  };
}

const plugin = {
  meta: { name: "effc" },
  rules: {
    check: rule("error", "Report the errors of effc check"),
    warnings: rule("warning", "Report the warnings of effc check"),
  },
  configs: {} as { recommended: object },
};

plugin.configs.recommended = {
  name: "effc/recommended",
  plugins: { effc: plugin },
  rules: { "effc/check": "error", "effc/warnings": "warn" },
};

export default plugin;
