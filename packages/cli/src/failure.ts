import { relative, resolve } from "node:path";
import { getSystemErrorMap, inspect } from "node:util";
import type { SourceError } from "@effc/driver";
import { isInside } from "@effc/project";

/** A path as the user would write it. */
export const shown = (path: string): string => (isInside(".", resolve(path)) ? relative(".", path) || "." : path);

/** The user's mistakes get their message alone. Anything else is effc's own fault, and keeps its stack. */
export function describeFailure(error: unknown, file?: string): string {
  const { name, message, errno, path, dest } = error as NodeJS.ErrnoException & { dest?: string };
  if (name === "SourceError") return (error as SourceError).describe(shown);
  if (name === "UsageError") return message;
  const cause = errno !== undefined && getSystemErrorMap().get(errno)?.[1];
  if (cause) return `${shown(dest ?? path ?? file ?? "")}: ${cause}`;
  return `${file ? `${shown(file)}: ` : ""}effc failed. This is a bug in effc; please report it.\n${inspect(error)}`;
}
