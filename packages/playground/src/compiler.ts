import type { Compiled } from "./compile-worker";
import type { Program } from "./link";

/** The page's end of the compile worker, which answers requests in order. */
export function startCompiler(): (program: Program) => Promise<Compiled> {
  const worker = new Worker(new URL("compile-worker.js", location.href), { type: "module" });
  const waiting: ((compiled: Compiled) => void)[] = [];
  worker.onmessage = ({ data }: MessageEvent<Compiled>) => waiting.shift()?.(data);

  const broken = new Promise<Compiled>((resolve) => {
    const outcome = { problem: { line: 1, column: 0, message: "The compiler did not load. Reload the page." } };
    worker.onerror = () => resolve({ cps: outcome, generator: outcome });
  });
  return (program) => {
    worker.postMessage(program);
    return Promise.race([new Promise<Compiled>((resolve) => waiting.push(resolve)), broken]);
  };
}
