// The other end of deep.ts. Only a worker can be given a stack of a chosen size.
import { buffer } from "node:stream/consumers";
import { deserialize, serialize } from "node:v8";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { DeepAnswer, DeepRequest } from "./deep";
import { SourceError } from "./errors";
import { isStackOverflow, tooDeep } from "./limits";
import { transformHere } from "./transform";

function answer(request: DeepRequest): DeepAnswer {
  try {
    const result = transformHere(...request);
    return { ...result, report: result.report() };
  } catch (error) {
    if (error instanceof SourceError) return { problem: error.problem };
    if (isStackOverflow(error)) return { problem: tooDeep("nesting") };
    throw error;
  }
}

if (parentPort) parentPort.postMessage(answer(workerData));
else {
  void buffer(process.stdin).then((input) => {
    const resourceLimits = { stackSizeMb: 128, maxOldGenerationSizeMb: 8192 };
    const options = { workerData: deserialize(input), resourceLimits };
    new Worker(process.argv[1], options).on("message", (message) => process.stdout.write(serialize(message)));
  });
}
