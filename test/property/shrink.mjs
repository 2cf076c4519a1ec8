// Makes a failing program smaller, one edit at a time, for as long as it still fails.
import { slotsOf } from "./tree.mjs";

const OPERANDS = ["test", "left", "right", "argument"];
const NOT_EXPRESSIONS = new Set(["function", "clauses", "number"]);

const set = (holder, key, replacement) => () => {
  const before = holder[key];
  holder[key] = replacement;
  return () => (holder[key] = before);
};

const splice = (list, index, items) => () => {
  const [before] = list.splice(index, 1, ...items);
  return () => list.splice(index, items.length, before);
};

const FLAGS = [
  "opaqueBody", "opaqueClauses", "shallow", "onReturn", "of", "hidden", "modules", "hoisting", "spellings",
];

/** Each edit returns its own undoing. Larger edits come first. */
function* editsUnder(parent) {
  for (const flag of FLAGS) {
    if (parent[flag]) yield set(parent, flag, undefined);
  }
  if (parent.count > 1) yield set(parent, "count", parent.count - 1);
  if (parent.handler && parent.finaliser) yield* ["handler", "finaliser"].map((key) => set(parent, key, undefined));
  for (const [holder, key] of slotsOf(parent).reverse()) {
    const node = holder[key];
    if (!node) continue;
    if (Array.isArray(holder)) {
      yield splice(holder, key, []);
      const inner = node.type === "try" ? node.block : node.consequent;
      if (inner && holder[key] === node) yield splice(holder, key, inner);
    } else if (!NOT_EXPRESSIONS.has(node.type)) {
      const smaller = [{ type: "number", value: 1 }, ...OPERANDS.map((name) => node[name]), node.body?.result];
      for (const replacement of smaller) if (replacement && holder[key] === node) yield set(holder, key, replacement);
    }
    if (holder[key] === node) yield* editsUnder(node);
  }
}

export function shrink(original, fails) {
  const program = structuredClone(original);
  for (let progress = true; progress; ) {
    progress = false;
    for (const edit of editsUnder(program)) {
      const undo = edit();
      if (fails(program)) progress = true;
      else undo();
    }
  }
  return program;
}
