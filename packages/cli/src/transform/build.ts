import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileOptions, homeOf, loadProject, type Project } from "@effc/project";
import { describeFailure } from "../failure";
import { copyAssets, emit, keepPackageType } from "./emit";
import type { Job, Plan } from "./plan";
import { clearProgress, showProgress, summary } from "./progress";
import { prune } from "./prune";
import type { Request } from "./request";

export const projectOf = ({ base }: Plan, { config }: Request): Project =>
  loadProject(homeOf(join(base, "any")), config);

/** Compiles each of `jobs`, whatever becomes of the others. Returns how many failed. */
export async function build(jobs: Job[], plan: Plan, request: Request): Promise<number> {
  const { outDir, outFile } = request;
  const project = projectOf(plan, request);
  const pruning = request.wholeProgram ? await prune(plan.jobs.map(({ input }) => input)) : undefined;
  if (outDir) keepPackageType(plan, outDir);

  let failed = 0;
  for (const [index, { input, output, named }] of jobs.entries()) {
    if (output) showProgress(index, jobs.length, input);
    try {
      const options = { ...fileOptions(project, input), pruned: pruning?.of(input), ...(named && { compile: true }) };
      const linked = emit(readFileSync(input), output, options, request);
      if (outDir) copyAssets(linked, plan, outDir);
    } catch (error) {
      failed++;
      clearProgress();
      console.error(`${describeFailure(error, input)}\n`);
    }
  }
  clearProgress();
  const isWorthSaying =
    request.watch || (process.stderr.isTTY && (outDir || outFile)) || (failed > 0 && jobs.length > 1);
  if (isWorthSaying) console.error(summary(jobs.length, failed));
  return failed;
}
