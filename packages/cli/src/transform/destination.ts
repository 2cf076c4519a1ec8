// Outputs reach the disk here, once all of them are known to overwrite nothing that the program is made of.
import { existsSync, lstatSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { isFile, writeWhole } from "@effc/project";
import { shown } from "../failure";
import { findImporters, type Roots } from "./imports";
import { openLedger } from "./ledger";
import { identity, OverwriteError, refuseClashes } from "./places";

export interface Output {
  /** The file that it is made from. */
  input: string;
  output: string;
  content: Uint8Array;
  mode?: number;
}

export interface Destination {
  /** Throws `OverwriteError` unless all of `outputs` may be written. */
  check(outputs: Output[]): void;
  write(output: Output): void;
  /** Removes the output of a source that is gone, unless the program now has a file of its own there. */
  remove(file: string): void;
  close(): void;
}

/** A link is written through, and a device such as /dev/null is written to, not replaced. */
function writeFile({ output, content, mode }: Output): void {
  if (!existsSync(output)) writeWhole(output, content, mode);
  else if (!isFile(output)) writeFileSync(output, content);
  else writeWhole(lstatSync(output).isSymbolicLink() ? realpathSync(output) : output, content, mode);
}

/** `undefined` where there is no file, or one that the program could not read either. */
function contentOf(file: string): Buffer | undefined {
  try {
    return isFile(file) ? readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}

export function openDestination(projectRoot: string, roots: Roots): Destination {
  const ledger = openLedger(projectRoot);
  const inputs = [...roots].flatMap(([file, text]) => (text ? [] : [file]));
  let importers: Map<string, string> | undefined;

  /** Who imports `file`, if it holds something that effc did not write and that `replacement` would lose. */
  function whoNeeds(file: string, replacement?: Uint8Array): string | undefined {
    const present = contentOf(file);
    if (!present || (replacement && present.equals(replacement)) || ledger.wrote(file, present)) return undefined;
    // This parses the whole program, which a build over its own output never has to.
    return (importers ??= findImporters(roots)).get(identity(file));
  }

  return {
    check(outputs) {
      refuseClashes(outputs, inputs);
      for (const { input, output, content } of outputs) {
        const importer = whoNeeds(output, content);
        if (!importer) continue;
        throw new OverwriteError(
          output,
          `${shown(output)} is imported by ${shown(importer)}, and would be overwritten by the output of ` +
            `${shown(input)}. Write the output somewhere else or, if that file is only an old output, delete it.`,
        );
      }
    },
    write(each) {
      // A hand-written file does not become effc's by being the same as an output.
      const isNew = !contentOf(each.output)?.equals(each.content);
      writeFile(each);
      if (isNew && isFile(each.output)) ledger.note(each.output, each.content);
    },
    remove(file) {
      if (!isFile(file) || whoNeeds(file)) return;
      const place = identity(file);
      if (!inputs.some((input) => identity(input) === place)) rmSync(file);
    },
    close: ledger.save,
  };
}
