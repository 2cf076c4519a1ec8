// What effc does to a file's tree, in order. Every host comes through here, the Babel plugin too.
import type * as t from "@babel/types";
import { compile, CompileError, type CompileResult, type Position } from "@effc/compiler";
import type { EnclosurePlan } from "@effc/project";
import { type Problem, SourceError } from "./errors";
import { keepMocks } from "./mocks";
import type { Pruned, StepOptions } from "./options";
import type { Survey } from "./survey";

export const placeKey = ({ line, column }: Position): string => `${line}:${column}`;

function toPredicate(pruned: Pruned): (start: Position) => boolean {
  if (pruned === "all") return () => true;
  const places = new Set(pruned);
  return (start) => places.has(placeKey(start));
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

export function runSteps(
  file: t.File,
  text: string,
  survey: Survey,
  options: StepOptions,
  guard?: GuardFile,
): CompileResult {
  const { filename, backend, optimise, runtime, pruned } = options;
  let result: CompileResult = { changed: false, report: () => ({ functions: [], performs: [] }) };
  const compiles = options.compile !== false && !isCompiled(survey);
  const problem = options.enclosures && guard?.(file, filename, options.enclosures, compiles || isCompiled(survey));
  if (problem) throw new SourceError(problem, filename, text);
  try {
    if (compiles) {
      const restoreMocks = keepMocks(survey.mocks);
      result = compile(file, { backend, optimise, runtime, prune: pruned && toPredicate(pruned) });
      restoreMocks(file);
    }
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    const { code, message: reason, wayOut, position } = error;
    throw new SourceError({ code, reason, wayOut, position }, filename, text);
  }
  return options.enclosures && guard ? { ...result, changed: true } : result;
}
