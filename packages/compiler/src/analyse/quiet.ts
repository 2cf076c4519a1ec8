// Finds the clauses that are *quiet*: those that cannot run anyone else's code, not even a getter or a `valueOf`. A clause
// runs outside its handler, but nobody can tell where a quiet one runs, so the handlers need not be switched for it.
import type * as t from "@babel/types";
import { eachChild, memberName, unwrap } from "../ast/walk";
import { type Clause, entriesOf, readClauses } from "./handlers";
import type { Analysis, Binding, Call, FunctionInfo } from "./model";

const HARMLESS =
  /^((Block|Expression|Return|If)Statement|(Conditional|Logical|Sequence)Expression|(Numeric|String|Boolean|Null)Literal)$/;

/** Whether `root` uses the object that `isObject` tells only to read and write the properties in `fields`. */
function onlyUsesFields(root: t.Node, isObject: (node: t.Node) => boolean, fields: (name: string) => boolean): boolean {
  const isField = (node: t.Node): boolean =>
    node.type === "MemberExpression" && isObject(unwrap(node.object)) && fields(memberName(node) ?? "__proto__");
  let holds = true;
  function visit(node: t.Node): void {
    // A method gets its object as `this`, and a property that was deleted may be an inherited accessor.
    const handed = "callee" in node ? node.callee : "tag" in node ? node.tag : isDelete(node) && node.argument;
    if (isObject(node) || (handed && isField(unwrap(handed)))) holds = false;
    else if (!isField(node)) eachChild(node, visit);
  }
  visit(root);
  return holds;
}

const isDelete = (node: t.Node): node is t.UnaryExpression =>
  node.type === "UnaryExpression" && node.operator === "delete";

/** The data properties of the object in `binding`, if no code can get hold of that and redefine them. */
function fieldsOf(binding: Binding | undefined): Map<string, t.Node> | undefined {
  const entries = binding?.kind === "const" && !binding.exported && binding.value && entriesOf(unwrap(binding.value));
  if (!entries) return undefined;
  const uses = new Set<t.Node>(binding.references.map(({ node }) => node));
  const isKept = [...uses].every(({ type }) => type === "Identifier");
  return isKept &&
    onlyUsesFields(
      binding.scope.node,
      (node) => uses.has(node),
      (name) => entries.has(name),
    )
    ? entries
    : undefined;
}

/** `resume` is the continuation of a control clause that resumes last. */
export function isQuiet(fn: FunctionInfo, clauses: Map<string, Clause>, analysis: Analysis, resume?: Binding): boolean {
  const isData = (name: string): boolean => clauses.get(name)?.kind === "data";
  const isThis = ({ type }: t.Node): boolean => type === "ThisExpression" || type === "Super";
  const keepsThis = ({ kind, fn: clause }: Clause): boolean =>
    kind !== "plain" ||
    clause!.thisOwner !== clause ||
    (!clause!.keepsScopes && onlyUsesFields(clause!.node, isThis, isData));
  const methods = [...clauses.values()];
  // Whoever has the clauses could put another function in the place of this one.
  if (!methods.every(keepsThis)) return false;

  function isQuietNode(wrapped: t.Node): boolean {
    const node = unwrap(wrapped);
    let all = true;
    const children = (): boolean => (eachChild(node, (child) => (all &&= isQuietNode(child))), all);
    switch (node.type) {
      case "Identifier": {
        const binding = analysis.bindings.get(node);
        // A variable of a namespace, or a global, is a property.
        const isVariable = binding && binding.kind !== "global" && !(binding.exported && binding.written);
        return isVariable || (binding?.kind === "global" && node.name === "undefined");
      }
      case "MemberExpression": {
        const object = unwrap(node.object);
        if (object.type === "ThisExpression") return fn.thisOwner === fn && !resume;
        return fieldsOf(analysis.bindings.get(object)) !== undefined;
      }
      case "AssignmentExpression":
        return node.operator === "=" && children();
      case "BinaryExpression":
        return /^[!=]==$/.test(node.operator) && children();
      case "UnaryExpression":
        return /^(!|typeof|void)$/.test(node.operator) && children();
      case "CallExpression":
        return resume !== undefined && analysis.bindings.get(unwrap(node.callee)) === resume && children();
      default:
        return HARMLESS.test(node.type) && children();
    }
  }

  const { params, body, async, generator } = fn.node as t.Function;
  return !async && !generator && params.every(({ type }) => type === "Identifier") && isQuietNode(body);
}

/** Whether every clause of the plain `handle` is quiet. The `return` clause is never performed, so it need not be. */
export function isQuietHandle({ node }: Call, analysis: Analysis): boolean {
  const clauses = readClauses((node as t.CallExpression).arguments[2], analysis);
  if (!clauses) return false;
  return [...clauses].every(([name, { fn }]) => name === "return" || (!!fn && isQuiet(fn, clauses, analysis)));
}
