import { StdError } from "../errors";
import type { FiberRecord, Scope } from "./model";
import { failScope, interrupt, pathOf } from "./scheduler";

const MAX_LISTED = 20;

/** The fibers under `root` that wait for something other than a scope of their own. */
const blockedIn = (root: Scope): FiberRecord[] => {
  const blocked: FiberRecord[] = [];
  const scopes = [root];
  for (const scope of scopes) {
    for (const fiber of scope.fibers) {
      const inner = fiber.blocker?.inner;
      if (inner) scopes.push(inner);
      else blocked.push(fiber);
    }
  }
  return blocked;
};

/** Nothing can run, and nothing ever will: fails the run, so that its fibers unwind. */
export const deadlock = (root: Scope): void => {
  const blocked = blockedIn(root);
  const lines = blocked.slice(0, MAX_LISTED).map((fiber) => `\n  ${pathOf(fiber)} ${fiber.blocker!.describe()}`);
  if (blocked.length > MAX_LISTED) lines.push(`\n  and ${blocked.length - MAX_LISTED} more`);
  const hint = root.run.async ? "\nA channel that is served from outside this run needs { external: true }." : "";
  const error = new StdError("EFFC_DEADLOCK", `Deadlock: every fiber waits.${lines.join("")}${hint}`);
  if (!root.closing) return failScope(root, error);
  // They are shielded, or stuck in their cleanup, so only an exception can still move them.
  if (!root.errors.some((earlier) => earlier instanceof StdError && earlier.code === error.code))
    root.errors.push(error);
  for (const fiber of blocked) if (fiber.status === "waiting") interrupt(fiber, root.errors.at(-1), true);
};
