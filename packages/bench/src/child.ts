// A measuring process: loads the user's file under one strategy, does one job, and answers over the IPC channel.
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { inspect, types } from "node:util";
import type { Export, Job } from "./job";
import type { Failure, Timing } from "./results";
import { time } from "./time";

type Exports = Record<string, unknown>;
type Callable = (...args: unknown[]) => unknown;

/** `effc/register` finds the config from argv[1]. It is put back, so that the file does not take itself for the program. */
async function register({ file, strategy }: Job): Promise<void> {
  Object.assign(process.env, { EFFC_BACKEND: strategy.backend, EFFC_OPTIMISE: strategy.optimise ? "1" : "0" });
  const [self] = process.argv.splice(1, 1, file);
  await import(new URL("register.mjs", import.meta.url).href);
  process.argv[1] = self;
}

/**
 * Each exported function, with the object that it is called on. The exports of CommonJS arrive as the default export,
 * and Node finds only some of their names.
 */
async function functionsOf(file: string): Promise<Map<string, { fn: Callable; holder: Exports }>> {
  const namespace: Exports = await import(pathToFileURL(file).href);
  const holders = typeof namespace.default === "object" ? [(namespace.default ?? {}) as Exports, namespace] : [namespace];
  const functions = new Map();
  for (const holder of holders) {
    for (const [name, fn] of Object.entries(holder)) {
      if (typeof fn === "function" && name !== "module.exports" && functions.get(name)?.fn !== fn) {
        functions.set(name, { fn, holder });
      }
    }
  }
  return functions;
}

function kindOf(fn: unknown): Export["kind"] {
  if (types.isGeneratorFunction(fn)) return "generator function";
  return /^class[\s{]/.test(Function.prototype.toString.call(fn)) ? "class" : "function";
}

async function work(job: Job): Promise<Export[] | Timing> {
  await register(job);
  const functions = await functionsOf(job.file);
  if (!job.call) return [...functions].map(([name, { fn }]) => ({ name, parameters: fn.length, kind: kindOf(fn) }));
  const { fn, holder } = functions.get(job.call.name)!;
  return time(fn.bind(holder, ...job.call.args), job.call.seconds);
}

function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { error: `threw ${inspect(error, { depth: 1, breakLength: Infinity })}` };
  const { code } = error as { code?: unknown };
  return { error: `${error.name}: ${error.message.split("\n")[0]}`, code: typeof code === "string" ? code : undefined };
}

const [job] = (await once(process, "message")) as [Job];
const answer = await work(job).catch(toFailure);
// The user's code may have left a timer or a server running.
process.send!({ effcBench: answer }, () => process.exit(0));
