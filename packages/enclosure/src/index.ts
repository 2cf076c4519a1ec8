// `effc/enclosure`: see docs/enclosures.md.
import type { Effect } from "@effc/index";
import { library } from "./library";
import type { DivisionName, Table } from "./operations";
import type { Policy } from "./policy";
import type { Syscalls } from "./syscalls/gate";
import type { EnclosureViolation as Violation } from "./violation";

export type { Table } from "./operations";
export type { Policy } from "./policy";
export type { SyscallRequest } from "./syscalls/gate";

/** `body`, as a function that runs with only the memory and the syscalls that `policy` gives it. */
export const enclosure = library.enclosure as <Body extends (...args: never[]) => unknown>(
  policy: Policy,
  body: Body,
) => Body;

export const EnclosureViolation: abstract new (...args: never) => Violation = library.EnclosureViolation;
export type EnclosureViolation = Violation;

/** What an enclosure performs for each syscall. With no handler, the policy decides. */
export const Syscall: Effect<Syscalls> = library.Syscall;

/** Lets one enclosure, or one package that the config confines, change `object` or use a stream. Gives `object`. */
export const lend: <T extends object>(object: T, to: DivisionName) => T = library.lend;

/** Throws unless a policy of the config holds for the package `name` in this process. */
export const assertConfined: (name: string) => void = library.assertConfined;

export const table: Table = library.table;
