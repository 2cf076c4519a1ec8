import type { RunEvent } from "./run-worker";
import type { Runnable } from "./runnable";

/** Runs a program in a fresh worker, and gives the function that stops it. */
export function startRun(runnable: Runnable, onEvent: (event: RunEvent) => void): () => void {
  // Only a worker made from a blob inherits the page's content security policy.
  const entry = `import ${JSON.stringify(new URL("run-worker.js", location.href))};`;
  const url = URL.createObjectURL(new Blob([entry], { type: "text/javascript" }));
  const worker = new Worker(url, { type: "module" });
  const stop = () => {
    worker.onmessage = worker.onerror = null;
    worker.terminate();
    URL.revokeObjectURL(url);
  };
  const pass = (event: RunEvent) => {
    if ("state" in event && event.state === "failed") stop();
    onEvent(event);
  };
  worker.onmessage = ({ data }: MessageEvent<RunEvent>) => pass(data);
  worker.onerror = () => {
    pass({ level: "error", text: "The worker that runs the program did not load. Reload the page." });
    pass({ state: "failed", ms: 0 });
  };
  worker.postMessage(runnable);
  return stop;
}
