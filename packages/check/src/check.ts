// The pipeline: read the sources, follow the values, then run each rule over what was found.
import type TS from "typescript";
import { Findings, type Finding } from "./findings";
import type { Analysis } from "./flow/analysis";
import { analyse } from "./flow/solve";
import { messages } from "./messages";
import type { Options } from "./options";
import type { Part } from "./parts";
import { findBarriers } from "./rules/barrier";
import { Captures } from "./rules/captures";
import type { Context } from "./rules/context";
import { findUndeclared } from "./rules/declared";
import { findEscapes } from "./rules/escape";
import { findUncaught } from "./rules/exceptions";
import { findReuse } from "./rules/linearity";
import { findAmbientAuthority } from "./rules/restricted";
import { findUnhandled } from "./rules/unhandled";
import { findUnknowns } from "./rules/unknown";
import { findDroppedContinuations, findUnperformed } from "./rules/warnings";
import { Sources } from "./sources";
import { ts } from "./typescript";

const RULES: ((context: Context) => void)[] = [
  // First, because it analyses some more calls.
  findUndeclared,
  findUnhandled,
  findEscapes,
  findBarriers,
  findReuse,
  findDroppedContinuations,
  findUnperformed,
  findUncaught,
  findAmbientAuthority,
  findUnknowns,
];

/** What TypeScript's parser refuses and JavaScript allows: old octals, and a private name in an optional chain. */
const VALID_JAVASCRIPT = new Set([1121, 1487, 1488, 1489, 18030]);

export interface Result {
  readonly findings: Finding[];
  readonly analysis: Analysis;
}

export function check(program: TS.Program, parts: readonly Part[], options: Options): Result {
  const sources = new Sources(program, parts, options);
  const findings = new Findings(sources);
  const a = analyse(sources);
  const context = { a, options, findings, captures: new Captures(a) };
  for (const rule of RULES) rule(context);
  for (const file of [...a.modules.keys()].filter((one) => !sources.isLibrary(one))) {
    // Only the parser's errors: the full list would refuse annotations in JavaScript, and much else that we can read.
    const { parseDiagnostics = [] } = file as { parseDiagnostics?: TS.DiagnosticWithLocation[] };
    const first = parseDiagnostics.find(({ code }) => !VALID_JAVASCRIPT.has(code));
    if (!first) continue;
    const span = { file, start: first.start, end: first.start + first.length };
    findings.addAt(messages.syntax(ts.flattenDiagnosticMessageText(first.messageText, " ")), span);
  }
  return { findings: findings.sorted(), analysis: a };
}
