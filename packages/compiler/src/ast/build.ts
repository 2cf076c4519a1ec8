// Short builders. Those of @babel/types validate every field, which would double the time to compile.
import type * as t from "@babel/types";
import { isAnonymous, isWrapper, unwrap } from "./walk";

type Expr = t.Expression;
export type Argument = t.Expression | t.SpreadElement;
export type Parameter = t.Identifier | t.Pattern | t.RestElement;

export const id = (name: string): t.Identifier => ({ type: "Identifier", name });
export const str = (value: string): t.StringLiteral => ({ type: "StringLiteral", value });
export const bool = (value: boolean): t.BooleanLiteral => ({ type: "BooleanLiteral", value });
export const nil = (): t.NullLiteral => ({ type: "NullLiteral" });
export const self = (): t.ThisExpression => ({ type: "ThisExpression" });
export const num = (value: number): Expr => (value < 0 ? unary("-", num(-value)) : { type: "NumericLiteral", value });
export const undef = (): Expr => unary("void", num(0));

export const unary = (operator: t.UnaryExpression["operator"], argument: Expr): t.UnaryExpression => ({
  type: "UnaryExpression",
  operator,
  argument,
  prefix: true,
});
export const not = (value: Expr): Expr => unary("!", value);
export const binary = (operator: t.BinaryExpression["operator"], left: Expr, right: Expr): Expr => ({
  type: "BinaryExpression",
  operator,
  left,
  right,
});
export const logical = (operator: t.LogicalExpression["operator"], left: Expr, right: Expr): Expr => ({
  type: "LogicalExpression",
  operator,
  left,
  right,
});
export const conditional = (test: Expr, consequent: Expr, alternate: Expr): Expr => ({
  type: "ConditionalExpression",
  test,
  consequent,
  alternate,
});
export const sequence = (...expressions: Expr[]): Expr =>
  expressions.length === 1 ? expressions[0] : { type: "SequenceExpression", expressions };
export const assign = (left: t.Node, right: Expr, operator = "="): t.AssignmentExpression => ({
  type: "AssignmentExpression",
  operator,
  left: left as t.LVal,
  right,
});
export const member = (object: Expr, name: string): t.MemberExpression =>
  /^[A-Za-z_$][\w$]*$/.test(name)
    ? { type: "MemberExpression", object, property: id(name), computed: false }
    : index(object, str(name));
export const index = (object: Expr, property: Expr): t.MemberExpression => ({
  type: "MemberExpression",
  object,
  property,
  computed: true,
});
export const call = (callee: Expr, ...args: Argument[]): t.CallExpression => callWith(callee, args);
export const callWith = (callee: Expr, args: Argument[]): t.CallExpression => ({
  type: "CallExpression",
  callee,
  arguments: args,
});
export const spread = (argument: Expr): t.SpreadElement => ({ type: "SpreadElement", argument });
export const rest = (name: string): t.RestElement => ({ type: "RestElement", argument: id(name) });
export const array = (elements: Argument[]): t.ArrayExpression => ({ type: "ArrayExpression", elements });
export const object = (properties: t.ObjectExpression["properties"]): t.ObjectExpression => ({
  type: "ObjectExpression",
  properties,
});
export function property(key: string | number, value: Expr | t.PatternLike): t.ObjectProperty {
  // A literal `__proto__` would set the prototype.
  const computed = key === "__proto__";
  const isName = typeof key === "string" && !computed && /^[A-Za-z_$][\w$]*$/.test(key);
  const keyNode = isName ? id(key) : typeof key === "number" ? num(key) : str(key);
  const shorthand = isName && value.type === "Identifier" && value.name === key;
  return { type: "ObjectProperty", key: keyNode, value, computed, shorthand };
}
export const objectPattern = (properties: t.ObjectProperty[]): t.ObjectPattern => ({
  type: "ObjectPattern",
  properties,
});

export const arrow = (params: Parameter[], body: Expr | t.Statement[]): t.ArrowFunctionExpression => ({
  type: "ArrowFunctionExpression",
  params,
  body: Array.isArray(body) ? block(body) : body,
  async: false,
  expression: !Array.isArray(body),
});
export const func = (name: string | undefined, params: Parameter[], body: t.Statement[]): t.FunctionExpression => ({
  type: "FunctionExpression",
  id: name === undefined ? null : id(name),
  params,
  body: block(body),
  async: false,
  generator: false,
});
export const declaration = (fn: t.FunctionExpression): t.FunctionDeclaration => ({
  ...fn,
  type: "FunctionDeclaration",
});

export const block = (body: t.Statement[]): t.BlockStatement => ({ type: "BlockStatement", body, directives: [] });
/** One statement for a place that takes only one. */
export const single = (body: t.Statement[]): t.Statement =>
  body.length === 1 && !body[0].type.endsWith("Declaration") ? body[0] : block(body);
export const run = (expression: Expr): t.ExpressionStatement => ({ type: "ExpressionStatement", expression });
export const set = (left: t.Node, right: Expr): t.ExpressionStatement => run(assign(left, right));
export const ret = (argument?: Expr | null): t.ReturnStatement => ({ type: "ReturnStatement", argument });
export const raise = (argument: Expr): t.ThrowStatement => ({ type: "ThrowStatement", argument });
export const when = (test: Expr, then: t.Statement[], otherwise: t.Statement[] = []): t.IfStatement => ({
  type: "IfStatement",
  test,
  consequent: otherwise.length > 0 ? block(then) : single(then),
  alternate: otherwise.length > 0 ? block(otherwise) : null,
});
export const labelled = (label: string, body: t.Statement): t.LabeledStatement => ({
  type: "LabeledStatement",
  label: id(label),
  body,
});
export const forever = (body: t.Statement): t.ForStatement => ({ type: "ForStatement", body });
export const exit = (label?: string): t.BreakStatement => ({ type: "BreakStatement", label: label ? id(label) : null });
export const again = (label: string): t.ContinueStatement => ({ type: "ContinueStatement", label: id(label) });
export const tryCatch = (body: t.Statement[], param: string, handler: t.Statement[]): t.TryStatement => ({
  type: "TryStatement",
  block: block(body),
  handler: { type: "CatchClause", param: id(param), body: block(handler) },
});
export const tryFinally = (body: t.Statement[], finalizer: t.Statement[]): t.TryStatement => ({
  type: "TryStatement",
  block: block(body),
  finalizer: block(finalizer),
});
export const declare = (
  kind: "var" | "let" | "const",
  target: string | t.Node,
  init?: Expr | null,
): t.VariableDeclaration => ({
  type: "VariableDeclaration",
  kind,
  declarations: [
    { type: "VariableDeclarator", id: typeof target === "string" ? id(target) : (target as t.Identifier), init },
  ],
});
export const declareAll = (names: Iterable<string>): t.VariableDeclaration => ({
  type: "VariableDeclaration",
  kind: "var",
  declarations: [...names].map((name) => ({ type: "VariableDeclarator", id: id(name) })),
});

/** Gives an anonymous function or class the name that it would have taken from its place. */
export const withName = (value: Expr, name: string | undefined): Expr =>
  name !== undefined && isAnonymous(unwrap(value)) ? member(object([property(name, value)]), name) : value;

/** Gives generated code the position of the user's code that it stands for. */
export function at<N extends t.Node>(source: t.Node, node: N): N {
  node.loc = source.loc;
  return node;
}

/** Lets a bundler drop a call whose result is not used. */
export function pure<N extends t.Node>(node: N): N {
  node.leadingComments = [{ type: "CommentBlock", value: " @__PURE__ " }];
  return node;
}

/** Takes our mark off the start of `callee`. There a bundler would read it as one for the whole call, and drop that. */
export function unmark(callee: t.Node): void {
  while (callee.type.endsWith("MemberExpression") || isWrapper(callee))
    callee = "object" in callee ? callee.object : (callee as t.ParenthesizedExpression).expression;
  callee.leadingComments &&= callee.leadingComments.filter(({ loc }) => loc !== undefined);
}
