import type { Pruning } from "@effc/prune";
import { shown } from "../failure";

/** Analyses `files` as a whole program, and warns of what it cannot see. */
export async function prune(files: string[], texts?: Map<string, Uint8Array>): Promise<Pruning> {
  const { WholeProgram } = await import("@effc/prune");
  const pruning = new WholeProgram().analyse({ files, texts });
  const warning = pruning.warning(shown);
  if (warning) console.error(warning);
  return pruning;
}
