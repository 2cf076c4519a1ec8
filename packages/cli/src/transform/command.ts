import { join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { parseFile, SourceError } from "@effc/driver";
import { fileOptions, loadProject, UsageError, withoutPolicies } from "@effc/project";
import { wholeProgram } from "../link";
import { build } from "./build";
import { openDestination } from "./destination";
import { emit } from "./emit";
import { makePlan } from "./plan";
import { HELP, readRequest, type Request } from "./request";
import { watchAndBuild } from "./watch";

/** The first language that the text parses in or, if none, the one that gets furthest. */
function guessName(source: Uint8Array): string {
  let best = { filename: "", line: -1, column: 0 };
  for (const extension of ["js", "ts", "tsx"]) {
    const filename = join(process.cwd(), `stdin.${extension}`);
    try {
      parseFile(source, { filename });
      return filename;
    } catch (error) {
      if (!(error instanceof SourceError) || error.code !== "EFFC_SYNTAX") return filename;
      const { line, column } = error.problem.position!;
      if (line > best.line || (line === best.line && column > best.column)) best = { filename, line, column };
    }
  }
  return best.filename;
}

async function transformStandardInput(request: Request): Promise<void> {
  const source = await buffer(process.stdin);
  const filename = request.filename ? resolve(request.filename) : guessName(source);
  const narrow = request.wholeProgram ? await wholeProgram(new Map([[filename, source]])) : undefined;
  const project = withoutPolicies(loadProject(".", request.config), "effc transform");
  const alone = { ...fileOptions(project, filename), compile: true };
  const options = narrow?.(alone) ?? alone;
  const { outputs } = emit(source, request.outFile && resolve(request.outFile), options, request);
  const destination = openDestination(project.root, new Map([[filename, source]]));
  destination.check(outputs);
  outputs.forEach(destination.write);
  destination.close();
}

export async function transformCommand(argv: string[]): Promise<number> {
  const request = readRequest(argv);
  if (!request) console.log(HELP);
  else if (request.watch) await watchAndBuild(request);
  else if (request.inputs[0] === "-") await transformStandardInput(request);
  else {
    const plan = makePlan(request);
    if (plan.jobs.length === 0)
      throw new UsageError(`There is no JavaScript or TypeScript in ${request.inputs.join(", ")}.`);
    if ((await build(plan.jobs, plan, request)) > 0) return 1;
  }
  return 0;
}
