// What the generator, the printer and the interpreter all know of a program's tree.

/** Capabilities of `A` are passed to functions. `C` shares an operation's name with it. */
export const EFFECTS = { A: { get: "once", pick: "multi" }, B: { ask: "once", fork: "multi" }, C: { get: "once" } };

/** The operation of each effect that has a default, which adds one to its argument. */
export const DEFAULTS = { B: "ask", C: "get" };

export const LIST_METHODS = [
  "map", "flatMap", "filter", "forEach", "some", "every", "find", "findLast", "findIndex", "from",
];

/** Each place under `node` that holds a node, as `[holder, key]`. */
export const slotsOf = (node) =>
  Object.entries(node).flatMap(([key, value]) => {
    if (Array.isArray(value)) return value.flatMap((item, index) => (item.type ? [[value, index]] : []));
    return value?.type ? [[node, key]] : [];
  });

/** The variables that are used from a function other than the one that declares them. */
export function capturedIn(program) {
  const captured = new Set();
  (function visit(node, own) {
    if (node.type === "function") own = [...node.parameters, ...node.locals];
    if ((node.type === "read" || node.type === "assign") && !own.includes(node.name)) captured.add(node.name);
    for (const [holder, key] of slotsOf(node)) visit(holder[key], own);
  })(program, []);
  return captured;
}
