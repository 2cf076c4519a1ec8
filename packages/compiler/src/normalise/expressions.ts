// Takes an expression with sites in it. Gives statements in which each site stands alone, as `site;`, `x = site;` or
// `return site;`, with everything evaluated in JavaScript's order.
//
//   return n + f(x);   =>   s1 = n; s2 = f(x); return s1 + s2;
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { boundIn, contains, isAnonymous, isFunctionLiteral, staticKey, namesFile } from "../ast/walk";
import type { Normaliser } from "./normaliser";
import { destructure, type Operands } from "./patterns";
import type { Stable } from "../ir/model";
import { isSite } from "../ir/sites";

type Expr = t.Expression;
/** Makes the statements that use a value. */
export type Destination = (value: Expr) => t.Statement[];

const isStable = (node: t.Node): boolean =>
  (node as Stable).stable === true ||
  node.type === "ThisExpression" ||
  isFunctionLiteral(node) ||
  /^(String|Numeric|Boolean|Null|BigInt)Literal$/.test(node.type);

export const discard: Destination = (value) =>
  value.type === "SequenceExpression"
    ? value.expressions.flatMap(discard)
    : isStable(value)
      ? []
      : [b.at(value, b.run(value))];

/** A temporary must not give its name to a function. */
export const into =
  (target: t.Identifier): Destination =>
  (value) => [b.at(value, b.set({ ...target }, isAnonymous(value) ? b.sequence(b.num(0), value) : value))];

/** Evaluates `value` now, and gives an expression for it that later calls cannot change. */
export function hold(n: Normaliser, value: Expr, out: t.Statement[]): Expr {
  if (isStable(value) && !isFunctionLiteral(value)) return value;
  const temp = n.temp();
  out.push(...into(temp)(value));
  return temp;
}

/** One operand of a node: how to read it, replace it, and finish evaluating it early. */
interface Slot {
  value: Expr;
  put(value: Expr): void;
  settle?(value: Expr): Expr;
}

function field<N extends object, K extends keyof N>(node: N, key: K, settle?: Slot["settle"]): Slot {
  return { value: node[key] as Expr, put: (value) => (node[key] = value as N[K]), settle };
}

const copyItems = (value: Expr): Expr => b.array([b.spread(value)]);
const copyEntries = (value: Expr): Expr => b.object([b.spread(value)]);

function listSlots(list: (t.Node | null)[]): Slot[] {
  const slots: Slot[] = [];
  list.forEach((item, index) => {
    if (item) slots.push(item.type === "SpreadElement" ? field(item, "argument", copyItems) : field(list, index));
  });
  return slots;
}

/** A component is read before its attributes. It is held in an object, as a tag in lower case would be a string. */
function tagSlot({ openingElement, closingElement }: t.JSXElement): Slot[] {
  const { name } = openingElement;
  if (name.type === "JSXNamespacedName" || (name.type === "JSXIdentifier" && /^[a-z]/.test(name.name))) return [];
  const read = (tag: t.JSXIdentifier | t.JSXMemberExpression): Expr =>
    tag.type === "JSXMemberExpression"
      ? b.member(read(tag.object), tag.property.name)
      : tag.name === "this"
        ? b.self()
        : b.id(tag.name);
  const put = (holder: Expr): void => {
    const part = (text: string): t.JSXIdentifier => ({ type: "JSXIdentifier", name: text });
    for (const element of [openingElement, closingElement]) {
      if (element)
        element.name = {
          type: "JSXMemberExpression",
          object: part((holder as t.Identifier).name),
          property: part("v"),
        };
    }
  };
  return [{ value: read(name), put, settle: (value) => b.object([b.property("v", value)]) }];
}

function jsxSlots(node: t.JSXElement | t.JSXFragment): Slot[] {
  const inside = <N extends object>(owner: N, key: keyof N): Slot[] => {
    const child = owner[key] as t.Node | null;
    if (child?.type === "JSXExpressionContainer" && child.expression.type === "JSXEmptyExpression") return [];
    if (child?.type === "JSXExpressionContainer" || child?.type === "JSXSpreadChild")
      return [field(child, "expression")];
    if (child?.type !== "JSXElement" && child?.type !== "JSXFragment") return [];
    return [
      {
        value: child,
        put: (expression) => (owner[key] = { type: "JSXExpressionContainer", expression } as N[keyof N]),
      },
    ];
  };
  const attributes = node.type === "JSXElement" ? node.openingElement.attributes : [];
  return [
    ...(node.type === "JSXElement" ? tagSlot(node) : []),
    ...attributes.flatMap((item) =>
      item.type === "JSXAttribute" ? inside(item, "value") : field(item, "argument", copyEntries),
    ),
    ...node.children.flatMap((_, index) => inside(node.children, index)),
  ];
}

const memberSlots = (node: t.Node): Slot[] =>
  node.type !== "MemberExpression"
    ? []
    : node.computed
      ? [field(node, "object"), field(node, "property")]
      : [field(node, "object")];

/** The operands that `node` always evaluates, in order. */
function slotsOf(n: Normaliser, node: t.Node): Slot[] {
  const key = (member: t.Node): Slot[] =>
    "key" in member && "computed" in member && member.computed
      ? [field(member, "key", (value) => n.helpers.call("toKey", value))]
      : [];
  const decorators = (owner: t.Node): Slot[] =>
    ("decorators" in owner && owner.decorators ? owner.decorators : []).map((decorator) =>
      field(decorator, "expression"),
    );
  switch (node.type) {
    case "CallExpression":
    case "NewExpression": {
      const { callee } = node;
      if (isSite(node) || callee.type === "Import") return listSlots(node.arguments);
      // A bundler knows `new Worker(new URL(…), options)` only in one piece.
      if (callee.type === "Identifier" && namesFile(node.arguments[0])) return listSlots(node.arguments).slice(1);
      // What is left as a call is a helper or a standard global, whose method does not change meanwhile.
      const isMethod = node.type === "CallExpression" && callee.type === "MemberExpression";
      return [...(isMethod ? memberSlots(callee) : [field(node, "callee")]), ...listSlots(node.arguments)];
    }
    case "ImportExpression":
      return node.options ? [field(node, "source"), field(node, "options")] : [field(node, "source")];
    case "ArrayExpression":
      return listSlots(node.elements);
    case "ObjectExpression":
      return node.properties.flatMap((entry) => {
        if (entry.type === "SpreadElement") return field(entry, "argument", copyEntries);
        if (entry.type === "ObjectMethod") return key(entry);
        const name = staticKey(entry.key, entry.computed);
        const put = (value: Expr): void =>
          void Object.assign(entry, entry.shorthand ? b.property(name!, value) : { value });
        return [...key(entry), { value: entry.value as Expr, put, settle: (value: Expr) => b.withName(value, name) }];
      });
    case "ClassExpression":
      return [
        ...decorators(node),
        ...(node.superClass ? [field(node, "superClass")] : []),
        ...node.body.body.flatMap((member) => [...decorators(member), ...key(member)]),
      ];
    case "TemplateLiteral":
      return node.expressions.map((_, index) => field(node.expressions, index, asString));
    case "BinaryExpression":
      return node.left.type === "PrivateName" ? [field(node, "right")] : [field(node, "left"), field(node, "right")];
    case "UnaryExpression":
      return node.operator === "delete" && node.argument.type === "MemberExpression"
        ? memberSlots(node.argument)
        : [field(node, "argument")];
    case "UpdateExpression":
      return memberSlots(node.argument);
    case "MemberExpression":
      return memberSlots(node);
    case "JSXElement":
    case "JSXFragment":
      return jsxSlots(node);
    default:
      throw n.unsupported(node);
  }
}

function asString(value: Expr): Expr {
  const quasi = (tail: boolean): t.TemplateElement => ({
    type: "TemplateElement",
    value: { raw: "", cooked: "" },
    tail,
  });
  return { type: "TemplateLiteral", quasis: [quasi(false), quasi(true)], expressions: [value] };
}

/** Says whether `nodes` may assign to a variable. It looks when it is first asked. */
function assignmentsIn(nodes: t.Node[]): (variable: t.Node) => boolean {
  let names: Set<string> | undefined;
  const note = (node: t.Node): boolean => {
    if (node.type !== "AssignmentExpression" && node.type !== "UpdateExpression") return false;
    for (const { name } of boundIn(node.type === "UpdateExpression" ? node.argument : node.left)) names!.add(name);
    return false;
  };
  return (variable) => {
    if (!names) {
      names = new Set();
      for (const node of nodes) contains(node, note);
    }
    return names.has((variable as t.Identifier).name);
  };
}

/** Moves the sites out of `slots`. What stands before one is evaluated before it, as is all if `holdAll`. */
function evaluateSlots(n: Normaliser, slots: Slot[], out: t.Statement[], holdAll = false): void {
  const last = holdAll ? slots.length : slots.findLastIndex((slot) => n.hasSite(slot.value));
  const assigns = assignmentsIn(slots.map(({ value }) => value));
  slots.slice(0, last + 1).forEach((slot, index) => {
    const value = evaluate(n, slot.value, out);
    const mayWait =
      index !== last &&
      !holdAll &&
      (isFunctionLiteral(value) || (!slot.settle && (value as Stable).own && !assigns(value)));
    if (index === last || mayWait) slot.put(value);
    else slot.put(hold(n, slot.settle ? slot.settle(value) : value, out));
  });
}

/** Evaluates the object and key of an assignment's target. Each call of the result gives the target anew. */
export function reference(n: Normaliser, target: t.Node, out: t.Statement[]): () => Expr {
  evaluateSlots(n, memberSlots(target), out, true);
  return () => n.copy(target as Expr);
}

/** Whether a logical operator evaluates its right side, given its left. */
const goesOn = (operator: string, left: Expr): Expr =>
  operator === "&&" ? left : operator === "||" ? b.not(left) : b.binary("==", left, b.nil());

const operandsFor = (n: Normaliser): Operands => ({
  evaluate: (node, out) => evaluate(n, node, out),
  hold: (value, out) => hold(n, value, out),
  reference: (target, out) => reference(n, target, out),
  assign: (temp, node, out) => deliver(n, node, into(temp), out),
});

function assignment(n: Normaliser, node: t.AssignmentExpression, to: Destination, out: t.Statement[]): void {
  const { left, right, operator } = node;
  if (left.type === "ArrayPattern" || left.type === "ObjectPattern") {
    const value = hold(n, evaluate(n, right, out), out);
    destructure(n, operandsFor(n), left, value, out);
    out.push(...to(n.copy(value)));
    return;
  }
  if (operator === "=" && left.type === "Identifier" && to === discard) {
    return deliver(n, right, (value) => into(left)(value).map((statement) => b.at(node, statement)), out);
  }
  const target = reference(n, left, out);
  const store = (value: Expr): Expr => b.at(node, b.assign(target(), value));
  const combine = operator.slice(0, -1);
  if (combine === "") out.push(...to(store(evaluate(n, right, out))));
  else if (combine === "&&" || combine === "||" || combine === "??") {
    const old = n.temp();
    const then: t.Statement[] = [];
    then.push(...to(store(evaluate(n, right, then))));
    out.push(b.set(old, target()), b.when(goesOn(combine, { ...old }), then, to({ ...old })));
  } else if ((left as Stable).own && !assignmentsIn([right])(left)) {
    out.push(...to({ ...node, right: evaluate(n, right, out) }));
  } else {
    const old = n.temp();
    out.push(b.set(old, target()));
    out.push(...to(store(b.binary(combine as "+", { ...old }, evaluate(n, right, out)))));
  }
}

/** Whether `node` can be left whole as a branch: its only sites are the last thing that it evaluates. */
export function endsInSites(n: Normaliser, node: t.Node): boolean {
  if (!n.hasSite(node)) return true;
  if (!n.keepsBranches) return false;
  if (isSite(node)) return !node.arguments.some(n.hasSite);
  if (node.type === "LogicalExpression") return !n.hasSite(node.left) && endsInSites(n, node.right);
  if (node.type !== "ConditionalExpression") return false;
  return !n.hasSite(node.test) && endsInSites(n, node.consequent) && endsInSites(n, node.alternate);
}

/** Evaluates `node` and gives its value to `to`, which may be called once for each branch. */
export function deliver(n: Normaliser, node: Expr, to: Destination, out: t.Statement[]): void {
  const branch = (value: Expr): t.Statement[] => {
    const statements: t.Statement[] = [];
    deliver(n, value, to, statements);
    return statements;
  };
  if (!n.hasSite(node) || (isSite(node) && !node.arguments.some(n.hasSite))) out.push(...to(node));
  else if (node.type === "SequenceExpression") {
    node.expressions.forEach((item, index, all) => deliver(n, item, index === all.length - 1 ? to : discard, out));
  } else if (node.type === "ConditionalExpression") {
    const test = evaluate(n, node.test, out);
    if (endsInSites(n, node.consequent) && endsInSites(n, node.alternate)) out.push(...to({ ...node, test }));
    else out.push(b.at(node, b.when(test, branch(node.consequent), branch(node.alternate))));
  } else if (node.type === "LogicalExpression") {
    const first = evaluate(n, node.left, out);
    if (endsInSites(n, node.right)) out.push(...to({ ...node, left: first }));
    else {
      const left = to === discard ? first : hold(n, first, out);
      out.push(
        b.at(node, b.when(goesOn(node.operator, left), branch(node.right), to === discard ? [] : to(n.copy(left)))),
      );
    }
  } else if (node.type === "AssignmentExpression") assignment(n, node, to, out);
  else {
    evaluateSlots(n, slotsOf(n, node), out);
    out.push(...to({ ...node }));
  }
}

/** Gives an expression with no site in it that finishes the evaluation of `node`. */
export function evaluate(n: Normaliser, node: Expr, out: t.Statement[]): Expr {
  if (!n.hasSite(node)) return node;
  if (!isSite(node) && !/^(Sequence|Conditional|Logical|Assignment)Expression$/.test(node.type)) {
    evaluateSlots(n, slotsOf(n, node), out);
    return { ...node };
  }
  if (node.type === "AssignmentExpression" && node.operator === "=" && (node.left as Stable).temp) {
    deliver(n, node.right, into(node.left as Stable), out);
    return { ...(node.left as Stable) };
  }
  const temp = n.temp();
  if (node.type === "LogicalExpression" && !endsInSites(n, node)) {
    const right: t.Statement[] = [];
    deliver(n, node.left, into(temp), out);
    if (endsInSites(n, node.right)) {
      if (!n.hasSite(node.right)) return { ...node, left: temp };
      out.push(...into(temp)({ ...node, left: { ...temp } }));
      return temp;
    }
    deliver(n, node.right, into(temp), right);
    out.push(b.at(node, b.when(goesOn(node.operator, { ...temp }), right)));
  } else deliver(n, node, into(temp), out);
  return temp;
}
