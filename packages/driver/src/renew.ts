import type * as t from "@babel/types";

function copy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copy);
  if (typeof (value as t.Node | null)?.type !== "string") return value;
  const node: Record<string, unknown> = { ...(value as object) };
  // The generator prints a comment once by knowing it again, so comments keep their identity.
  for (const key in node) if (typeof node[key] === "object") node[key] = copyField(key, node[key]);
  return node;
}

function copyField(key: string, value: unknown): unknown {
  if (key === "extra") return value && { ...value };
  return key.endsWith("Comments") ? value && [...(value as t.Comment[])] : copy(value);
}

/**
 * Gives a compiled program fresh nodes, for Babel's plugins: they rewrite in place, so a direct form and its twin
 * must share none, and the paths and scopes that Babel cached before the program was compiled must not be found.
 */
export function renew(program: t.Program): void {
  program.body = copy(program.body) as t.Statement[];
}
