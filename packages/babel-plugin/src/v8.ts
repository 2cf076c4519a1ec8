// Coverage with `coverageProvider: "v8"`. V8 counts the code that it runs, where a function and its twin are two
// functions, and Jest would let the one that it meets last overwrite the other. So a covered file counts its own
// blocks, in all their forms, and Jest is handed the report that V8 would have made of the file without effc.
import { writeFileSync } from "node:fs";
import inspector, { type Profiler } from "node:inspector";
import { createRequire } from "node:module";
import type * as Babel from "@babel/core";
import * as t from "@babel/types";
import { divide, reportOf } from "@effc/driver";
import { load, toPosix, UsageError } from "@effc/project";

/** What Jest would run without effc. */
export interface Plain {
  code: string;
  map: object;
}

interface Entry {
  codeTransformResult?: { sourceMapPath?: string | null };
  result: Profiler.ScriptCoverage;
}

interface Runtime {
  getAllV8CoverageInfoCopy(): Entry[];
}

interface Covered {
  plain: () => Plain;
  counts: number[];
}

/** A built-in module is one of the few objects that a test's realm shares with Jest's. */
const KEY = "effc.coverage";
const files = ((inspector as unknown as Record<symbol, Map<string, Covered>>)[Symbol.for(KEY)] ??= new Map());

const SETTINGS: Babel.TransformOptions = {
  ...{ configFile: false, babelrc: false, compact: false, sourceType: "unambiguous" },
  parserOpts: { allowReturnOutsideFunction: true, plugins: ["sourcePhaseImports", "deferredImportEvaluation"] },
};

/** The exports of a package of the Jest that is running. */
function ofJest<Exports>(name: string): Exports {
  const { cache } = createRequire(import.meta.url);
  const found = Object.keys(cache).find((file) => new RegExp(`/${name}/(build/)?index\\.js$`).test(toPosix(file)));
  return found && cache[found]!.exports;
}

function correct(entries: Entry[]): Entry[] {
  const done = new Set<string>();
  const corrected = entries.flatMap((entry) => {
    const { url } = entry.result;
    const { plain, counts = [] } = files.get(url) ?? {};
    if (!plain || counts.length === 0) return [entry];
    // A module that was loaded twice has two entries, and one set of counts.
    if (done.has(url)) return [];
    done.add(url);
    const { code, map } = plain();
    const { units, probes } = divide(load<typeof Babel>("@babel/core").parseSync(code, SETTINGS)!.program, code);
    const countOf = new Map(probes.map((probe, index) => [probe, counts[index]]));
    const functions = reportOf(units, (probe) => countOf.get(probe)!);
    const sourceMapPath = `${entry.codeTransformResult?.sourceMapPath}.plain`;
    writeFileSync(sourceMapPath, JSON.stringify(map));
    const codeTransformResult = { ...entry.codeTransformResult, code, sourceMapPath, wrapperLength: 0 };
    return [{ codeTransformResult, result: { ...entry.result, functions } }];
  });
  for (const { counts } of files.values()) counts.length = 0;
  return corrected;
}

/** Jest has no hook between V8's report and its own, so this wraps the method that passes it on. */
function intercept(): void {
  const prototype = ofJest<{ default?: { prototype: Partial<Runtime> } } | undefined>("jest-runtime")?.default
    ?.prototype;
  const original = prototype?.getAllV8CoverageInfoCopy;
  if (!original)
    throw new UsageError('effc/jest cannot correct V8\'s coverage in this Jest. Set coverageProvider: "babel".');
  prototype.getAllV8CoverageInfoCopy = function () {
    return correct(original.call(this));
  };
}

/** Under babel-jest, effc is only a plugin, and can change neither the cache's key nor the report. */
export function warnIfV8Measures(): void {
  if (!ofJest("collect-v8-coverage")) return;
  process.emitWarning(
    'With effc/babel, V8 takes each twin for code that did not run. Set coverageProvider: "babel", or use effc/jest.',
    { code: "EFFC_COVERAGE" },
  );
}

export function isCoveredByV8(filename: string, call: { config: object; coverageProvider?: string }): boolean {
  type Transform = { shouldInstrument(filename: string, options: object, config: object): boolean };
  return (
    call.coverageProvider === "v8" && ofJest<Transform>("@jest/transform").shouldInstrument(filename, call, call.config)
  );
}

/** Says that this process may run `filename`, be it from Jest's cache. */
export function expectCounts(filename: string, make: () => Plain): void {
  if (files.size === 0) intercept();
  let made: Plain | undefined;
  files.set(filename, { counts: files.get(filename)?.counts ?? [], plain: () => (made ??= make()) });
}

const countBlocks = ({ template }: typeof Babel): Babel.PluginObj => ({
  visitor: {},
  pre({ ast: { program }, code, opts }) {
    const { probes } = divide(program, code);
    for (const [index, probe] of [...probes.entries()].reverse())
      probe(template.expression.ast`cov_effc()[${t.numericLiteral(index)}]++`);
    // It is named as Istanbul's is, so the compiler leaves it alone.
    program.body.unshift(template.statement.ast`function cov_effc() {
      const files = globalThis.process.getBuiltinModule("node:inspector")[globalThis.Symbol.for(${t.stringLiteral(KEY)})];
      const { counts } = files.get(${t.stringLiteral(opts.filename!)});
      while (counts.length < ${t.numericLiteral(probes.length)}) counts.push(0);
      cov_effc = () => counts;
      return counts;
    }`);
  },
});

/** Adds counters to `plain`, and then compiles it with `effc`, the Babel plugin. */
export function compileCounting(plain: Plain, file: Babel.TransformOptions, effc: Babel.PluginItem): Plain {
  const options = { ...SETTINGS, ...file, plugins: [countBlocks, effc], caller: { name: "babel-jest" } };
  const { code, map } = load<typeof Babel>("@babel/core").transformSync(plain.code, {
    ...options,
    sourceMaps: "both",
  })!;
  return { code: code!, map: map! };
}
