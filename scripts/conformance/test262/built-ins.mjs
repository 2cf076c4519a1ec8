// The tests of the built-ins that have twins, and the form in which every callback of such a test suspends.
import { parse } from "@babel/parser";
import { isFunction, traverse } from "@babel/types";

const inside = (folder, names) => names.split(" ").map((name) => `built-ins/${folder}/${name}`);
const INDEXED = "forEach some every find findIndex findLast findLastIndex map filter reduce reduceRight sort toSorted";

/** Each folder is named after its method. */
export const BUILT_INS = [
  ...inside("Array/prototype", `${INDEXED} flatMap`),
  ...inside("TypedArray/prototype", INDEXED),
  ...["Array", "TypedArray", "TypedArrayConstructors"].flatMap((owner) => inside(owner, "from")),
  ...["Map", "Set"].flatMap((owner) => inside(`${owner}/prototype`, "forEach")),
  ...["Map", "Object"].flatMap((owner) => inside(owner, "groupBy")),
  ...inside("String/prototype", "replace replaceAll"),
  ...inside("RegExp/prototype", "Symbol.replace"),
  ...inside("Function/prototype", "call apply bind"),
  ...inside("Reflect", "apply"),
];

export const builtInOf = (name) => BUILT_INS.find((folder) => name.startsWith(`${folder}/`));

/** Nothing is captured through an accessor, whether it is written as one or in a property's descriptor. */
function maySuspend(node, parent) {
  if (!isFunction(node) || node.async || node.generator || (node.kind ?? "method") !== "method") return false;
  return !/^[gs]et$/.test((node.key ?? parent.key)?.name);
}

/**
 * Lists what to insert in a test of `method`, as `[position, text, characters to drop]`. Each function starts by
 * suspending, and each call of the method becomes `$left(xs.map($entering(f)))`. A native frame cannot be captured, so
 * a suspension between those two went through the twin.
 */
export function callbackEdits(source, method) {
  const edits = [];
  const around = (node, name) => edits.push([node.start, ` ${name}(`], [node.end, ")"]);
  const textOf = (node) => source.slice(node.start, node.end);
  const mentions = (node) => new RegExp(`\\b${method}\\b`).test(textOf(node));
  // `bind` calls nothing back; the function that it makes does.
  const bound = new Set();

  traverse(parse(source, { sourceType: "script" }).program, (node, ancestors) => {
    const { type, body, callee } = node;
    if (maySuspend(node, ancestors.at(-1)?.node)) {
      if (body.type !== "BlockStatement") edits.push([body.start, "($echo(0), "], [body.end, ")"]);
      else edits.push([body.directives.at(-1)?.end ?? body.start + 1, ";$echo(0);"]);
    }
    if (type === "VariableDeclarator" && method === "bind" && node.init && mentions(node.init)) bound.add(node.id.name);
    if (type !== "CallExpression") return;
    if (bound.has(callee.name)) return void edits.push([node.start, " $left(($entering(), "], [node.end, "))"]);
    const last = node.arguments.at(-1);
    if (!mentions(callee) || last?.type === "SpreadElement") return;
    // The compiler has a shorter way for these three where it can read the name.
    if (/^(call|apply|bind)$/.test(method) && !callee.computed && callee.property?.name === method) {
      const dot = source.lastIndexOf(".", callee.property.start);
      edits.push([dot, `[(0, "${method}")]`, callee.end - dot]);
    }
    if (!last || method === "bind") return;
    around(node, "$left");
    around(last, "$entering");
  });
  return edits;
}
