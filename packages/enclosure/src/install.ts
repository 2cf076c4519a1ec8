// The two moments at which a program that has enclosures changes its surroundings. One that has none never gets here.
import { cloneThroughStandIns } from "./builtins/clones";
import { tameEvaluators } from "./builtins/evaluators";
import { hardenGlobals, hideRuntime } from "./builtins/globals";
import { dropGracefulPatches } from "./builtins/graceful";
import { harden } from "./builtins/harden";
import { tameReflection } from "./builtins/reflection";
import { acceptChanges } from "./builtins/unfrozen";
import { asRoot } from "./call";
import { carryAcrossTasks, carryIntoCallbacks } from "./carry";
import { hardenRuntime, installCustoms } from "./customs";
import { noteGenericMethods } from "./membrane/natives";
import { PolicyError } from "./policy";
import { gateFetch } from "./syscalls/network";
import { gateNode, hardenNode } from "./syscalls/node";
import { nodeProcess } from "./values";

export const stage = { installed: false, lockedDown: false };

/** Before the first package loads, and so before it can keep a function that has no gate. */
export function install(): void {
  if (stage.installed) return;
  stage.installed = true;
  hideRuntime();
  installCustoms();
  if (nodeProcess) gateNode();
  else gateFetch(false);
  carryIntoCallbacks();
  tameEvaluators();
  tameReflection();
  cloneThroughStandIns();
  if (nodeProcess) dropGracefulPatches();
}

/** What this library itself hands to everyone. */
export const published: Record<string, object> = {};

function hardenAll(): void {
  noteGenericMethods();
  if (nodeProcess) hardenNode();
  hardenGlobals();
  acceptChanges();
  for (const [name, value] of Object.entries(published)) harden(value, name);
  hardenRuntime();
  if (nodeProcess) carryAcrossTasks();
}

let failure: Error | undefined;

/** Before the first enclosed code runs. */
export function lockDown(): void {
  if (stage.lockedDown) return;
  // A second attempt would skip what the first had begun on, and leave it open.
  if (failure) throw failure;
  try {
    asRoot(hardenAll);
  } catch (cause) {
    const reason = (cause as Error)?.message;
    throw (failure = new PolicyError(`effc cannot guard the built-ins here, so no enclosure can run: ${reason}`, {
      cause,
    }));
  }
  stage.lockedDown = true;
}
