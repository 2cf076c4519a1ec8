// Runs every exported function under every strategy, one process at a time, and judges the results.
import { realpathSync } from "node:fs";
import { runJob, type Export } from "./job";
import { UsageError, type Options } from "./options";
import { outputOf, type Output } from "./output";
import { pick } from "./pick";
import { isTimed, type Failure, type FunctionResults, type Results, type Row } from "./results";
import { labelOf, STRATEGIES, type Strategy } from "./strategies";

/** The user's file cannot be timed at all. */
export class LoadError extends Error {}

export interface Observer {
  progress(text: string): void;
  finished(results: FunctionResults): void;
}

interface Build {
  file: string;
  strategy: Strategy;
  output: Output;
  sameCodeAs?: Strategy;
  exports: Export[] | Failure;
}

/** Loading the file once also fills the compile cache, which keeps the compiler out of the measured processes. */
async function build(strategy: Strategy, earlier: Build[], options: Options): Promise<Build> {
  const file = realpathSync(options.file);
  const output = outputOf(file, strategy);
  const sameCodeAs = earlier.find((other) => output.hash && other.output.hash === output.hash)?.strategy;
  return { file, strategy, output, sameCodeAs, exports: await runJob({ file, strategy }, options.timeoutSeconds) };
}

function whySkipped({ parameters, kind }: Export, { args, only }: Options): string | undefined {
  if (kind !== "function") return `it is a ${kind}`;
  return parameters > 0 && !args && !only ? "it takes arguments; give them with --args" : undefined;
}

function select(exports: Export[] | Failure, { file, only }: Options): Export[] {
  if ("error" in exports) throw new LoadError(`${file} failed to load: ${exports.error}`);
  const names = exports.map(({ name }) => name);
  if (names.length === 0) throw new LoadError(`${file} exports no function. Export one that does the work to be timed.`);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(`${file} exports no function "${unknown}". It has ${names.join(", ")}.`);
  return exports.filter(({ name }) => only?.includes(name) ?? true);
}

async function measure(built: Build, name: string, options: Options): Promise<Row> {
  const { file, strategy, output, sameCodeAs, exports } = built;
  const call = { name, args: options.args ?? [], seconds: options.seconds };
  const outcome = "error" in exports ? exports : await runJob({ file, strategy, call }, options.timeoutSeconds);
  return { ...strategy, outputBytes: output.bytes, sameCodeAs, ...outcome };
}

async function judge(rows: Row[], again: (index: number) => Promise<Row>): Promise<FunctionResults["status"]> {
  const timed = rows.filter(isTimed);
  const isFailure = (row: Row) => !isTimed(row) && row.code !== "EFFC_MULTI_UNSUPPORTED";
  if (timed.length === 0 || rows.some(isFailure)) return "failed";
  if (timed.every(({ resultHash }) => resultHash === timed[0].resultHash)) return "agree";
  const repeated = await again(rows.indexOf(timed[0]));
  return isTimed(repeated) && repeated.resultHash === timed[0].resultHash ? "disagree" : "varies";
}

export async function compare(options: Options, observer: Observer): Promise<Results> {
  const builds: Build[] = [];
  let selected: Export[] | undefined;
  for (const strategy of STRATEGIES) {
    observer.progress(`compiling for ${labelOf(strategy)}`);
    builds.push(await build(strategy, builds, options));
    selected ??= select(builds[0].exports, options);
  }

  const functions: FunctionResults[] = [];
  const skipped: Results["skipped"] = [];
  for (const exported of selected!) {
    const { name } = exported;
    const why = whySkipped(exported, options);
    if (why) {
      skipped.push({ name, why });
      continue;
    }
    const rows: Row[] = [];
    for (const each of builds) {
      observer.progress(`${name} under ${labelOf(each.strategy)}`);
      rows.push(await measure(each, name, options));
    }
    if (rows.every((row) => !isTimed(row) && row.code === "EFFC_UNHANDLED") && !options.only) {
      skipped.push({ name, why: "it performs with no handler" });
      continue;
    }
    functions.push({ name, status: await judge(rows, (index) => measure(builds[index], name, options)), rows });
    observer.finished(functions.at(-1)!);
  }

  if (functions.length === 0) {
    const reasons = skipped.map(({ name, why }) => `\n  ${name}: ${why}`);
    throw new LoadError(`${options.file} has nothing to time.${reasons.join("")}`);
  }
  return { version: 1, file: options.file, node: process.versions.node, functions, skipped, pick: pick(functions) };
}
