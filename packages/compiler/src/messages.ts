// Every message of the compiler.
import type * as t from "@babel/types";
import { CompileError } from "./report";

export const untranslatable = (node: t.Node): CompileError =>
  new CompileError(
    "EFFC_UNSUPPORTED_SYNTAX",
    `A call inside a ${node.type} cannot be made resumable.`,
    "Move the call into a statement of its own, or turn this syntax into standard JavaScript before effc runs.",
    node.loc?.start ?? { line: 1, column: 0 },
  );
