// Counts each block of a file through V8 itself: the block calls an empty function of its own, in every form that it is
// compiled to, and V8's coverage says how often each of those ran.
import type { Profiler } from "node:inspector";
import * as t from "@babel/types";
import type { Parsed } from "../parse";
import { divide } from "./blocks";
import { reportOf } from "./ranges";

const counterOf = (index: number): string => `effc$ran${index}`;

export function addCounters({ file: { program }, text }: Parsed): void {
  const { probes } = divide(program, text);
  for (const [index, probe] of [...probes.entries()].reverse()) {
    probe(t.callExpression(t.identifier(counterOf(index)), []));
    program.body.push(t.functionDeclaration(t.identifier(counterOf(index)), [], t.blockStatement([])));
  }
}

/** What V8 would have reported of `plain`, given what it `measured` of that file with counters and compiled. */
export function plainCoverage(plain: Parsed, measured: Profiler.FunctionCoverage[]): Profiler.FunctionCoverage[] {
  const { units, probes } = divide(plain.file.program, plain.text);
  const calls = new Map(measured.map(({ functionName, ranges }) => [functionName, ranges[0].count]));
  const counts = new Map(probes.map((probe, index) => [probe, calls.get(counterOf(index)) ?? 0]));
  return reportOf(units, (probe) => counts.get(probe)!);
}
