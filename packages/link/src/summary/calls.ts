// Calls, `new`, tagged templates and the loading of modules.
import type * as t from "@babel/types";
import { unwrap } from "@effc/compiler";
import { isBuiltinMethod, isLeaf } from "@effc/semantics";
import { element, evaluate, isMember, member } from "./expressions";
import { globalName, keyOf } from "./keys";
import { type CallFact, ELEMENT, EMPTY, INSIDE, OUTSIDE, type Slot, WHOLE } from "./model";
import { DEFINERS } from "./patches";
import type { Site } from "./writer";

type Written = t.CallExpression | t.OptionalCallExpression | t.NewExpression | t.TaggedTemplateExpression;

const isSpread = (node: t.Node | null): boolean => node?.type === "SpreadElement";

function argumentsOf(site: Site, node: Written): Pick<CallFact, "args" | "more" | "listed"> {
  const { out } = site;
  if (node.type === "TaggedTemplateExpression")
    return { args: [OUTSIDE, ...node.quasi.expressions.map((value) => evaluate(site, value))], more: EMPTY };
  let listed: Slot[] | undefined;
  const args = node.arguments.map((argument, index) => {
    const list = unwrap(argument);
    if (index > 0 || list.type !== "ArrayExpression" || list.elements.some(isSpread)) return element(site, argument);
    listed = list.elements.map((item) => evaluate(site, item));
    return out.holding("array", ELEMENT, out.anyOf(listed));
  });
  const spread = node.arguments.findIndex(isSpread);
  return { args, more: spread < 0 ? EMPTY : out.anyOf(args.splice(spread)), listed };
}

function calleeOf(site: Site, node: t.Node, name: string | undefined): [callee: Slot, receiver: Slot] {
  if (name && !/^(module|exports|arguments|eval|require)\b/.test(name))
    return [site.out.fill((to) => ({ kind: "builtin", name, to })), OUTSIDE];
  if (isMember(node)) return member(site, node);
  return node.type === "Super" ? [site.superclass, site.self] : [evaluate(site, node), EMPTY];
}

/** The accessor or value of `Object.defineProperty(object, "name", { … })`, with which compilers write exports. */
function defineProperty(site: Site, [target, name, descriptor]: t.Node[]): Slot | undefined {
  if (name?.type !== "StringLiteral" || descriptor?.type !== "ObjectExpression" || isSpread(target)) return undefined;
  const key = name.value;
  const keys = descriptor.properties.map(keyOf);
  const isPlain = keys.every((field) => /^(value|get|enumerable|configurable|writable)$/.test(field ?? ""));
  if (!isPlain || !/^[a-z_$]/i.test(key) || /^(NaN|Infinity)$/.test(key)) return undefined;
  const { out } = site;
  out.patches.push([target, key]);
  if (keys.includes("get")) out.patches.push([target, undefined]);
  const object = evaluate(site, target);
  const fields = evaluate(site, descriptor);
  if (keys.includes("value")) out.store(object, key, out.load(fields, "value"));
  if (keys.includes("get")) out.add({ kind: "get", object, key, from: out.load(fields, "get") });
  return object;
}

/** The text that `node` is sure to start with. */
function textAhead(node: t.Node): string {
  if (node.type === "BinaryExpression") return textAhead(node.left);
  if (node.type === "TemplateLiteral") return node.quasis[0].value.raw;
  return node.type === "StringLiteral" ? node.value : "";
}

function loadModule(site: Site, by: "import" | "require", [source, ...options]: t.Node[]): Slot {
  const { out } = site;
  for (const argument of [source, ...options]) evaluate(site, argument);
  if (source?.type === "StringLiteral") {
    const module = out.module(by, source.value, WHOLE);
    return by === "import" ? out.holding("promise", INSIDE, module) : module;
  }
  if (source) out.part.unseen.push({ line: source.loc!.start.line, by, isPattern: textAhead(source).startsWith(".") });
  return OUTSIDE;
}

/** Whether `callee` is one by which a bundler takes in the files of a folder. */
function loadsFolder(callee: t.Node, name: string | undefined): boolean {
  const isMeta = isMember(callee) && unwrap(callee.object).type === "MetaProperty";
  return name === "require.context" || (isMeta && /^(glob|webpackContext)$/.test(keyOf(callee) ?? ""));
}

export function call(site: Site, node: Written | t.ImportExpression, isStraight: boolean): Slot {
  const { out, caller } = site;
  if (node.type === "ImportExpression") return loadModule(site, "import", [node.source]);
  const written = unwrap(node.type === "TaggedTemplateExpression" ? node.tag : node.callee);
  const given = node.type === "CallExpression" ? node.arguments : [];
  const name = globalName(out, written);
  if (written.type === "Import" || name === "require") return loadModule(site, name ? "require" : "import", given);
  if (loadsFolder(written, name) || name === "module.require") {
    out.part.unseen.push({
      line: node.loc!.start.line,
      by: name ? "require" : "import",
      isPattern: name !== "module.require",
    });
    return OUTSIDE;
  }
  const defined = name === "Object.defineProperty" ? defineProperty(site, given) : undefined;
  if (defined !== undefined) return defined;
  if (DEFINERS.test(name ?? "") && given.length > 0) out.patches.push([given[0], undefined]);

  const [callee, self] = calleeOf(site, written, name);
  const kind = node.type === "NewExpression" ? "new" : "call";
  const fact: CallFact = { kind, caller, callee, self, ...argumentsOf(site, node), to: out.slot() };
  out.add(fact);
  const known = out.analysis.calls.get(node);
  if (known && !known.inLoop && !known.scope.fn.parent) fact.runsOnce = true;
  if (isStraight && kind === "call") fact.isStraight = true;
  fact.name = isMember(written) ? keyOf(written) : name;
  if (name === "fetch" || (name !== undefined && isLeaf(name))) fact.builtin = "global";
  else if (isMember(written) && isBuiltinMethod(fact.name ?? "")) fact.builtin = "method";
  if (kind === "new") fact.self = EMPTY;
  // A `require` that the file declares, as a module wrapper does, is the real one too.
  if (written.type === "Identifier" && written.name === "require" && given[0]?.type === "StringLiteral")
    return out.either(fact.to, out.module("require", given[0].value, WHOLE));
  if (written.type !== "Super") return fact.to;
  // A constructor may return another object, which is then the `this` of the one that called it.
  out.flow(fact.to, site.self);
  out.flow(fact.to, site.owner!.result);
  return site.self;
}
