// Jest and Vitest move a mock's factory above the file's imports, where effc's helpers do not exist yet. So a factory
// is analysed with the rest of the file, and then put back as it was written.
import * as t from "@babel/types";

const RUNNERS = new Set(["jest", "vi", "vitest"]);
const HOISTED = new Set(["mock", "unmock", "hoisted"]);

export function isHoistedMock(node: t.Node): boolean {
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return false;
  const { object, property } = node.callee;
  if (property.type !== "Identifier" || !HOISTED.has(property.name)) return false;
  // Jest's calls chain.
  return object.type === "Identifier" ? RUNNERS.has(object.name) : isHoistedMock(object);
}

/** Chained calls start at one place, so a call is known by where it ends. */
const endOf = ({ loc }: t.Node) => `${loc?.end.line}:${loc?.end.column}`;

/** Remembers the arguments of `mocks`. The result restores them in the compiled file. */
export function keepMocks(mocks: t.CallExpression[]): (file: t.File) => void {
  const copy = (call: t.CallExpression) => call.arguments.map((argument) => t.cloneNode(argument));
  const written = new Map(mocks.map((call) => [endOf(call), copy(call)]));
  return (file) => {
    if (written.size === 0) return;
    t.traverseFast(file, (node) => {
      if (t.isCallExpression(node) && isHoistedMock(node)) node.arguments = written.get(endOf(node)) ?? node.arguments;
    });
  };
}
