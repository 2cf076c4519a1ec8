// Findings and signatures as text for people, and as JSON.
import { relative } from "node:path";
import { codeFrameColumns } from "@babel/code-frame";
import type { Finding, Span } from "../findings";
import { describe, type Signature } from "../signatures";

/** The version of the JSON's shape. */
const VERSION = 1;
const LONGEST_CHAIN = 14;
const LONGEST_FRAMED_LINE = 400;

/** Lines and columns count from 1. */
export function locate({ file, start, end }: Span, cwd: string) {
  const [from, to] = [start, end].map((position) => file.getLineAndCharacterOfPosition(position));
  return {
    file: relative(cwd, file.fileName).replaceAll("\\", "/"),
    line: from.line + 1,
    column: from.character + 1,
    endLine: to.line + 1,
    endColumn: to.character + 1,
  };
}

function place(span: Span, cwd: string): string {
  const { file, line, column } = locate(span, cwd);
  return `${file}:${line}:${column}`;
}

export function formatChain({ chain }: Finding, cwd: string): string[] {
  const lines = chain.map(({ span, text }) => `${place(span, cwd)} ${text}`);
  const hidden = lines.length - LONGEST_CHAIN;
  if (hidden > 1) lines.splice(LONGEST_CHAIN / 2, hidden, `… ${hidden} more calls`);
  return lines;
}

export function formatFinding(finding: Finding, cwd: string, colour: boolean): string {
  const { span, severity, code, message, help } = finding;
  const { line, column, endLine, endColumn } = locate(span, cwd);
  const marked = { start: { line, column }, end: { line: endLine, column: endColumn } };
  const frame = codeFrameColumns(span.file.text, marked, { linesAbove: 1, linesBelow: 1, highlightCode: colour })
    .split("\n")
    .map((text) => (text.length > LONGEST_FRAMED_LINE ? `${text.slice(0, LONGEST_FRAMED_LINE)}…` : text));
  const chain = formatChain(finding, cwd).map((text) => `  ${text}`);
  return [`${place(span, cwd)} ${severity} ${code}: ${message}`, ...frame, ...chain, `  help: ${help}`, ""].join("\n");
}

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

export function formatSummary(findings: readonly Finding[], files: number): string {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  return `${count(errors, "error")} and ${count(findings.length - errors, "warning")} in ${count(files, "file")}.`;
}

export function formatSignature(signature: Signature, cwd: string): string {
  const { name, parameters, span } = signature;
  return `${place(span, cwd)} ${name}${parameters ? `(${parameters.join(", ")})` : ""} ${describe(signature)}`;
}

export function formatJson(
  findings: readonly Finding[],
  signatures: readonly Signature[] | undefined,
  cwd: string,
): string {
  return JSON.stringify({
    version: VERSION,
    findings: findings.map(({ code, severity, message, help, span, chain }) => ({
      code,
      severity,
      message,
      help,
      ...locate(span, cwd),
      chain: chain.map((step) => ({ text: step.text, ...locate(step.span, cwd) })),
    })),
    signatures: signatures?.map(({ span, ...rest }) => ({ ...rest, ...locate(span, cwd) })),
  });
}
