// Thousands of packages load graceful-fs, which patches Node as it loads. Its patches only cache the current folder
// and hurry a retry, so from an enclosure they are dropped, where any other patch is refused.
import { calls, isConfined } from "../call";
import { builtin, defineProperty, replace } from "../values";
import { droppedWrites } from "./writes";

const QUEUE = Symbol.for("graceful-fs.queue");

export function dropGracefulPatches(): void {
  droppedWrites.set(process, (key) => key === "cwd" || key === "chdir");
  // It goes on to make the new `chdir` inherit from the old one, and those are now one function.
  replace(
    Object,
    "setPrototypeOf",
    (original) => (object: unknown, prototype: unknown) =>
      object === prototype && object === process.chdir && isConfined() ? object : original(object, prototype),
  );
  // It leaves `fs` alone if it finds its queue there. A queue holds callbacks, so each division has its own.
  const queues = new WeakMap<object, unknown[]>();
  const get = (): unknown[] => {
    const holder = calls()[0]?.division ?? queues;
    return queues.get(holder) ?? queues.set(holder, []).get(holder)!;
  };
  for (const holder of [builtin("fs"), globalThis]) if (!(QUEUE in holder)) defineProperty(holder, QUEUE, { get });
}
