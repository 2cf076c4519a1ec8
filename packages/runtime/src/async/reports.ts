// An abort that leaves an async function rejects its promise, which may have no handler yet, or never get one. The abort
// is not lost, since its handler remembers it, so that rejection must not be reported as unhandled. No code can reach the
// promise, so the report is stopped in its place. Nothing is installed until an abort first passes async code.
import { R } from "../state";
import { isAbort } from "../unwinding";

type Emit = (this: unknown, event: string, ...args: unknown[]) => unknown;
interface Process {
  emit: Emit;
  versions?: { bun?: string };
  on(event: string, listener: (reason: unknown) => void): void;
  listenerCount(event: string): number;
}

/** Node calls every listener, so the event is stopped before them. */
function filterEvents(process: Process): void {
  const { emit } = process;
  const hidden = new WeakSet<object>();
  const filtering: Emit = function (event, ...args) {
    if (event === "unhandledRejection" && isAbort(args[0])) return hidden.add(args[1] as object) && true;
    if (event === "rejectionHandled" && hidden.has(args[0] as object)) return true;
    return Reflect.apply(emit, this, [event, ...args]);
  };
  Reflect.defineProperty(process, "emit", { value: filtering, writable: true, configurable: true });
}

/** Bun does not call `emit`. A listener turns its own report off, so that is made up for. */
function listenOnBun(process: Process): void {
  process.on("unhandledRejection", (reason) => {
    if (!isAbort(reason) && process.listenerCount("unhandledRejection") === 1) throw reason;
  });
}

function ignoreAborts(event: PromiseRejectionEvent): void {
  if (!isAbort(event.reason)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

export function hideFromReports(): void {
  if (R.shared.has("reports")) return;
  R.shared.set("reports", true);
  const { process } = globalThis as unknown as { process?: Process };
  // An enclosure may be in force, which would refuse all this.
  const { scope } = R;
  let root = scope;
  while (root.parent !== undefined) root = root.parent;
  R.scope = root;
  try {
    globalThis.addEventListener?.("unhandledrejection", ignoreAborts, true);
    if (process?.versions?.bun) listenOnBun(process);
    else if (typeof process?.emit === "function") filterEvents(process);
  } finally {
    R.scope = scope;
  }
}
