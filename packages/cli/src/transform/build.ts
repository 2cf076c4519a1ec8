import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileOptions, homeOf, loadProject, type Project, withoutPolicies } from "@effc/project";
import { describeFailure } from "../failure";
import { wholeProgram } from "../link";
import { openDestination, type Output } from "./destination";
import { copiesOf, emit } from "./emit";
import { outputPackage } from "./package-type";
import type { Job, Plan } from "./plan";
import { clearProgress, showProgress, summary } from "./progress";
import type { Request } from "./request";

export const projectOf = ({ base }: Plan, { config }: Request): Project =>
  withoutPolicies(loadProject(homeOf(join(base, "any")), config), "effc transform");

/**
 * Compiles each of `jobs`, whatever becomes of the others, and then writes their outputs and removes `stale` ones.
 * Returns how many failed. If it throws `OverwriteError`, no file has changed.
 */
export async function build(jobs: Job[], plan: Plan, request: Request, stale: string[] = []): Promise<number> {
  const { outDir, outFile } = request;
  const project = projectOf(plan, request);
  const inputs = new Map(plan.jobs.map(({ input }) => [input, undefined]));
  const narrow = request.wholeProgram ? await wholeProgram(inputs) : undefined;
  const target = outDir ? outputPackage(plan, outDir) : undefined;

  let failed = 0;
  function attempt(input: string, step: () => void): void {
    try {
      step();
    } catch (error) {
      failed++;
      clearProgress();
      console.error(`${describeFailure(error, input)}\n`);
    }
  }

  const compiled = new Map<string, Output[]>();
  const copied = new Set<string>();
  for (const [index, { input, output, named }] of jobs.entries()) {
    if (output) showProgress(index, jobs.length, input);
    attempt(input, () => {
      const alone = { ...fileOptions(project, input), ...(named && { compile: true }) };
      const options = narrow?.(alone) ?? alone;
      const { outputs, linked } = emit(readFileSync(input), output, options, request, target?.formatOf);
      const unseen = linked.filter((file) => !copied.has(file));
      compiled.set(input, outDir ? [...outputs, ...copiesOf(unseen, plan, outDir)] : outputs);
      for (const file of unseen) copied.add(file);
    });
  }
  clearProgress();

  const destination = openDestination(project.root, inputs);
  destination.check([...compiled.values()].flat());
  for (const file of stale) destination.remove(file);
  target?.create();
  for (const [input, outputs] of compiled) attempt(input, () => outputs.forEach(destination.write));
  destination.close();

  const isWorthSaying =
    request.watch || (process.stderr.isTTY && (outDir || outFile)) || (failed > 0 && jobs.length > 1);
  if (isWorthSaying) console.error(summary(jobs.length, failed));
  return failed;
}
