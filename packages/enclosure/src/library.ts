// Everything that the two entries export. The first copy of this library in a process serves all the others, since
// there is one table, and Node's modules can be gated only once.
import { across } from "./across";
import { audit, type Finding, findings } from "./audit";
import { overridable, refuseShared, watched, writable } from "./builtins/writes";
import { isConfined } from "./call";
import { effcCell, folders, table } from "./cells";
import { assertConfined } from "./coverage";
import { createEnclosure } from "./enclosure";
import { published, stage } from "./install";
import { WATCHED } from "./membrane/crossing";
import { privateTarget, readPrivate } from "./membrane/privates";
import { Guard, type ModuleFacts } from "./module";
import { lend, operations } from "./operations";
import { PolicyError } from "./policy";
import { Syscall } from "./syscalls/gate";
import { TableError } from "./table";
import { defineProperty, type Dictionary, freeze, nodeProcess } from "./values";
import { callerFiles, EnclosureViolation } from "./violation";

/** From now on nothing is refused. Gives a function that says what was needed. */
function startAudit(): () => { findings: Finding[]; table: string } {
  if (stage.installed || isConfined()) throw new Error("An audit starts before the program does.");
  audit.on = true;
  return () => ({ findings: findings((...entry) => table.set(...entry)), table: operations.toString() });
}

const own = {
  ...{ enclosure: createEnclosure, EnclosureViolation, Syscall, table: operations, lend, assertConfined },
  ...{
    open: (facts: ModuleFacts) => new Guard(facts),
    WATCHED,
    watched,
    writable,
    refuseShared,
    overridable,
    readPrivate,
    privateTarget,
    across,
  },
  startAudit,
};

/** Compiled CommonJS looks here before it requires this library. */
const KEY = "effc.enclosure.v1";

function publish(): typeof own {
  defineProperty(globalThis, KEY, { value: freeze(own) });
  Object.assign(published, { EnclosureViolation, PolicyError, TableError, table: operations, lend, assertConfined, Guard });
  // Where effc is not in node_modules, only its own frames say where it is.
  const [file] = nodeProcess ? callerFiles(callerFiles, 1) : [];
  const [, folder] = /^(?:file:\/\/)?(.*)[\\/]enclosure-[\w-]+\.[cm]js$/s.exec(file ?? "") ?? [];
  if (folder) folders.set(file.startsWith("file:") ? decodeURIComponent(folder) : folder, effcCell);
  return own;
}

export const library = ((globalThis as Dictionary)[KEY] as typeof own | undefined) ?? publish();
