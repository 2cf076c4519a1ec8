// What effc does to a file's tree, in order. Every host comes through here, the Babel plugin too.
import { generate } from "@babel/generator";
import type * as t from "@babel/types";
import { compile, CompileError, type CompileOptions, type CompileResult, type Position } from "@effc/compiler";
import type { Dialect, EnclosurePlan } from "@effc/project";
import { type Problem, SourceError } from "./errors";
import { lowerJsx, namesItsFactory } from "./jsx";
import { factoryNames } from "./jsx-settings";
import { keepMocks } from "./mocks";
import type { ParseOptions, Plan, StepOptions } from "./options";
import type { Survey } from "./survey";

export const placeKey = ({ line, column }: Position): string => `${line}:${column}`;

function needIn(plan: Plan): CompileOptions["need"] {
  const [isCompiled, isTwinned] = [plan.compiled, plan.twins].map((list) => {
    const places = list && new Set(list);
    return (start: Position) => places?.has(placeKey(start)) ?? true;
  });
  return (start) => (!isCompiled(start) ? "none" : isTwinned(start) ? "twin" : "direct");
}

/** effc's own output, such as a published library, has its twins already. */
export const isCompiled = ({ imports }: Survey): boolean =>
  imports.some(({ source }) => source.value.startsWith("effc/runtime/"));

/** The step for enclosures. It needs the file system, so the host hands it in. */
export type GuardFile = (
  file: t.File,
  filename: string,
  plan: EnclosurePlan,
  isCompiled: boolean,
) => Problem | undefined;

export interface Host {
  dialect: Dialect;
  /** Whether effc's own settings say what JSX means. Otherwise the host has settings that effc cannot see. */
  ownsJsx: boolean;
  guard?: GuardFile;
}

/** Makes calls of the elements if it is certain what they call, and says whether it did. */
function prepareJsx(file: t.File, { dialect, ownsJsx }: Host): boolean {
  if (ownsJsx || namesItsFactory(file)) return lowerJsx(file, dialect);
  file.program.extra = { ...file.program.extra, jsxFactories: factoryNames(file, dialect) };
  return false;
}

/** Runs `step`, and gives an error of the compiler its place in the file. */
export function inFile<T>(filename: string, text: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    const { code, message: reason, wayOut, position } = error;
    throw new SourceError({ code, reason, wayOut, position }, filename, text);
  }
}

const printIr = (program: t.Program): string => `${generate(program).code}\n`;

export function runSteps(
  file: t.File,
  text: string,
  survey: Survey,
  options: StepOptions & Pick<ParseOptions, "isLowered">,
  host: Host,
): CompileResult & { ir?: string } {
  const { guard } = host;
  const { filename, backend, optimise, isPackage, runtime, plan, verify } = options;
  let ir: string | undefined;
  let result: CompileResult = { changed: false, report: () => ({ functions: [], performs: [] }) };
  const compiles = options.compile !== false && !isCompiled(survey);
  const problem = options.enclosures && guard?.(file, filename, options.enclosures, compiles || isCompiled(survey));
  if (problem) throw new SourceError(problem, filename, text);
  if (compiles) {
    const restoreMocks = keepMocks(options.isLowered ? [] : survey.mocks);
    result = inFile(filename, text, () => {
      const lowered = survey.features.has("jsx") && prepareJsx(file, host);
      const need = plan && needIn(plan);
      const promises = { namesBuiltins: plan?.namesBuiltins, onlyPlain: plan?.onlyPlain };
      const afterPass: CompileOptions["afterPass"] = (name, show) =>
        void (name === options.after && (ir = printIr(show())));
      const compiled = compile(file, { backend, optimise, isPackage, runtime, need, ...promises, verify, afterPass });
      return { ...compiled, changed: compiled.changed || lowered };
    });
    restoreMocks(file);
  }
  return { ...result, changed: result.changed || Boolean(options.enclosures && guard), ir };
}
