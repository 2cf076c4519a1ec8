import { resolve } from "node:path";
import { declaredFormat, load, needsLowering, tsconfigFor } from "@effc/project";
import { addCounters } from "./v8-coverage/counters";
import { SourceError } from "./errors";
import { inputMap } from "./input-map";
import { lowerJsx } from "./jsx";
import { lower, loweringPlugins } from "./lower";
import type { ParseOptions, TransformOptions, TransformResult } from "./options";
import { isTypeScript, parseSource, type Parsed } from "./parse";
import { print } from "./print";
import { relink } from "./relink";
import { renew } from "./renew";
import { type GuardFile, inFile, runSteps } from "./steps";

const guardFile: GuardFile = (...args) => load<{ guardFile: GuardFile }>("./enclosure-step.cjs").guardFile(...args);

/** Parses a file as the package.json and tsconfig.json around it say. */
export function parseFile(source: string | Uint8Array, options: ParseOptions): Parsed {
  const filename = resolve(options.filename);
  const sourceType = options.sourceType ?? (declaredFormat(filename) === "module" ? "module" : undefined);
  const dialect = options.dialect ?? (needsLowering(filename) ? tsconfigFor(filename).dialect : {});
  return parseSource(source, { ...options, sourceType, dialect });
}

/** TypeScript may be written with `import` and mean CommonJS. */
function meansCommonJs({ survey }: Parsed, filename: string, prefersCommonJs = false): boolean {
  if (!isTypeScript(filename)) return false;
  if (filename.endsWith(".cts") || survey.onlyCommonJs) return true;
  const onlyModule =
    survey.topLevelAwait || survey.features.has("import.meta") || declaredFormat(filename) === "module";
  return (survey.usesCommonJs || prefersCommonJs) && !onlyModule;
}

function refuseTopLevelAwait({ survey, text }: Parsed, filename: string): void {
  if (!survey.topLevelAwait) return;
  const problem = {
    code: "EFFC_UNSUPPORTED",
    reason: "This file has to become CommonJS, which has no top-level await.",
    wayOut:
      'Make it an ES module that is imported: set "type": "module" in package.json, or end its name in .mts or .mjs.',
    position: survey.topLevelAwait.loc?.start,
  };
  throw new SourceError(problem, filename, text);
}

/** `transform`, on the caller's stack. */
export function transformHere(source: string | Uint8Array, options: TransformOptions): TransformResult {
  const filename = resolve(options.filename);
  const parsed = parseFile(source, options);
  const { file, text, survey } = parsed;
  const { features } = survey;
  const lowering = options.lower !== false;
  const isModule = file.program.sourceType === "module";
  const commonjs = isModule && (options.commonjs || meansCommonJs(parsed, filename, options.prefersCommonJs));
  if (commonjs && (lowering || options.commonjs)) refuseTopLevelAwait(parsed, options.filename);

  const links = options.relink ? relink(survey, filename) : { changed: false, linked: [] };
  const hasDialect = needsLowering(filename) || features.has("jsx");
  const dialect = options.dialect ?? (hasDialect ? tsconfigFor(filename).dialect : {});
  if (options.countsBlocks) addCounters(parsed);
  const steps = runSteps(file, text, survey, options, {
    dialect,
    ownsJsx: options.ownsJsx ?? lowering,
    guard: guardFile,
  });
  const isForNode = (feature: string) => feature === "import.meta" || feature === "phases";
  const isRunnable = !commonjs && !isTypeScript(filename) && [...features].every(isForNode);
  const lowered = lowering && !isRunnable;
  if (lowered) {
    if (steps.changed) renew(file.program);
    // Elements remain in a mock's factory, and in a file that is not compiled.
    if (features.has("jsx")) inFile(options.filename, text, () => lowerJsx(file, dialect));
    const remaining = new Set([...features].filter((feature) => feature !== "jsx"));
    lower(parsed, options.filename, loweringPlugins({ filename, features: remaining, dialect, commonjs }));
  }

  const changed = steps.changed || links.changed || lowered || parsed.recoded || options.countsBlocks === true;
  const printed = changed
    ? print(
        parsed,
        options,
        options.sourceMaps ? (options.inputSourceMap ?? inputMap(file, filename)) || undefined : undefined,
      )
    : { code: text, map: null };
  const isPortable = !isModule && !survey.usesCommonJs && !steps.changed && !features.has("jsx");
  const format = isPortable ? undefined : isModule && !commonjs ? "module" : "commonjs";
  return {
    ...printed,
    changed,
    format,
    unlowered: !isRunnable && !lowered,
    linked: links.linked,
    report: steps.report,
    ir: steps.ir,
  };
}
