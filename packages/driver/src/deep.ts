// Babel's parser and printer recurse, and Node's usual stack holds far fewer levels than the stated limit. A file that
// overflows it is done again on a large stack. A process, unlike a thread, can be waited for even if it dies.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Report } from "@effc/compiler";
import { installFolder } from "@effc/project";
import { decode } from "./decode";
import { SourceError, type Problem } from "./errors";
import { isStackOverflow, LIMITS } from "./limits";
import type { TransformOptions, TransformResult } from "./options";
import { transformHere } from "./transform";

export type DeepRequest = [source: string | Uint8Array, options: TransformOptions];
export type DeepAnswer = { problem: Problem } | (Omit<TransformResult, "report"> & { report: Report });

/** Compiling takes a few hundred times a file's size in memory, so a larger file gets that process's larger heap. */
const LARGEST_HERE = 4 * 1024 * 1024;

function transformOnLargeStack(...request: DeepRequest): TransformResult {
  const [source, { filename }] = request;
  const child = spawnSync(process.execPath, [join(installFolder, "driver-deep.cjs")], {
    input: serialize(request),
    env: { ...process.env, NODE_OPTIONS: "" },
    maxBuffer: Infinity,
  });
  if (child.status !== 0) throw new Error(`effc failed on ${filename}:\n${child.error ?? child.stderr}`);
  const answer: DeepAnswer = deserialize(child.stdout);
  if ("problem" in answer) throw new SourceError(answer.problem, filename, decode(source, filename).text);
  return { ...answer, report: () => answer.report };
}

/** Source text, or a file's bytes, to JavaScript that Node runs. Throws `SourceError` for a file that is at fault. */
export function transform(source: string | Uint8Array, options: TransformOptions): TransformResult {
  if (source.length > LARGEST_HERE && source.length <= LIMITS.size) return transformOnLargeStack(source, options);
  try {
    return transformHere(source, options);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    return transformOnLargeStack(source, options);
  }
}
