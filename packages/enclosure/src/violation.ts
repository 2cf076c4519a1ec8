// What a denial says.
import { asRoot, callInto } from "./call";
import { effcCell, locate } from "./cells";
import type { Division } from "./division";
import { apply, nodeProcess } from "./values";

export interface Denial {
  enclosure: string;
  package: string;
  access: string;
  allow: string | undefined;
  message: string;
  stack?: string;
}

/** Thrown where enclosed code is refused something, and again at the boundary if it was swallowed. */
export class EnclosureViolation extends Error {
  override name = "EnclosureViolation";
  readonly code = "EFFC_VIOLATION";
  readonly enclosure: string;
  /** The package whose memory was touched; for a syscall or a global, the package that tried. */
  readonly package: string;
  /** `"read"`, `"write"`, `"execute"`, or a syscall as a policy spells it. */
  readonly access: string;
  /** The line of policy that would allow it, where one would. */
  readonly allow: string | undefined;

  constructor(denial: Denial) {
    super(denial.message);
    this.enclosure = denial.enclosure;
    this.package = denial.package;
    this.access = denial.access;
    this.allow = denial.allow;
    if (denial.stack) this.stack = denial.stack;
  }
}

/** The record behind each violation. Enclosed code can change the error that it catches, but not this. */
export const denials = new WeakMap<object, Denial>();

export function violationOf(denial: Denial): EnclosureViolation {
  const violation = new EnclosureViolation(denial);
  denials.set(violation, denial);
  return violation;
}

/** The files of the frames below `top`, nearest first. */
export function callerFiles(top: (...args: never[]) => unknown, limit: number): string[] {
  if (!nodeProcess) return [];
  return asRoot(() => {
    const { prepareStackTrace, stackTraceLimit } = Error;
    const holder = { stack: [] as string[] };
    try {
      Error.stackTraceLimit = limit;
      Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName() ?? "");
      apply(captureStackTrace, Error, [holder, top]);
      // While another trace is being formatted, V8 gives plain text.
      return Array.isArray(holder.stack) ? holder.stack : [];
    } finally {
      Error.prepareStackTrace = prepareStackTrace;
      Error.stackTraceLimit = stackTraceLimit;
    }
  });
}

const { captureStackTrace } = Error;

function offender(division: Division): string {
  for (const file of callerFiles(offender, 20)) {
    const cell = locate(file.startsWith("file:") ? decodeURIComponent(new URL(file).pathname) : file);
    if (cell && cell !== effcCell) return cell.name;
  }
  return division.maker.name;
}

export interface Refusal {
  access: string;
  /** Completes "... may not". */
  what: string;
  owner?: string;
  /** A line of policy, or else `because`. */
  allow?: string;
  because?: string;
  /** What to know before following `allow`. */
  note?: string;
}

export const ENDS_CONFINEMENT =
  "That ends the confinement: with it, the package can do anything that your program can.";

export function deny(division: Division, { access, what, owner, allow, because, note }: Refusal): never {
  const who = offender(division);
  const place = division.confines
    ? `enclosure.packages["${division.name}"] in effc.config`
    : `its policy (${division.where})`;
  const wayOut = allow ? `To allow it, put this in ${place}:\n  ${allow}${note ? `\n${note}` : ""}` : because;
  const message = `Package "${who}", in enclosure "${division.name}", may not ${what}. ${wayOut}`;
  const denial: Denial = { enclosure: division.name, package: owner ?? who, access, allow, message };
  // As root, so that the stack is not formatted by the code that is being refused.
  const violation = asRoot(() => {
    const made = violationOf(denial);
    const { stackTraceLimit } = Error;
    // The frames of the check come first, and must not push the offender's out.
    Error.stackTraceLimit = 24;
    if (captureStackTrace) apply(captureStackTrace, Error, [made, deny]);
    Error.stackTraceLimit = stackTraceLimit;
    denial.stack = made.stack;
    return made;
  });
  const call = callInto(division);
  if (call) call.denial ??= denial;
  throw violation;
}
