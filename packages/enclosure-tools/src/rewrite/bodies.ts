// Tells each `enclosure` what its body mentions, and has the body see the variables around it through views.
// Any function of the project may be called from a body, so all of them see their module's variables in that way.
//   enclosure(p, () => invert(image))   =>   enclosure(p, () => invert(guard.reach(image)), guard.site({ uses: [0] }))
import { relative } from "node:path";
import type { Binding, NodePath, Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { toPosix } from "@effc/project";
import { nearest } from "../../../enclosure/src/suggest";
import { namesOf } from "../facts";
import { packagesOf } from "../plan";
import type { SourceFile } from "./file";
import { isEnclosureCall, MentionFinder, type Mentions, namedIn } from "./mentions";
import {
  after,
  bindingOf,
  child,
  isCallee,
  isValue,
  keyName,
  outermost,
  propertyName,
  rootOf,
  valueOf,
  writerOf,
} from "./syntax";

function describe(file: SourceFile, { packages, values }: Mentions, others: object = {}): t.Expression {
  for (const each of packages) file.mentioned.add(each);
  const record = t.valueToNode({
    ...others,
    uses: [...packages].map((each) => file.indexOf(each)),
  }) as t.ObjectExpression;
  if (values.size === 0) return record;
  // At the top of the file, where nothing shadows an import.
  const name = file.fresh("mentioned");
  const reads = [...values].map((value): t.Expression => {
    const [object, method] = value.split(".").map((part) => t.identifier(part));
    return method ? t.optionalMemberExpression(object, method, false, true) : object;
  });
  file.opening.push(
    t.functionDeclaration(t.identifier(name), [], t.blockStatement([t.returnStatement(t.arrayExpression(reads))])),
  );
  record.properties.push(t.objectProperty(t.identifier("values"), t.identifier(name)));
  return record;
}

function nameFor(call: NodePath): string | undefined {
  const { parent } = outermost(call);
  if (t.isObjectProperty(parent)) return keyName(parent);
  const target = t.isVariableDeclarator(parent)
    ? parent.id
    : t.isAssignmentExpression(parent)
      ? parent.left
      : undefined;
  return target && (t.isIdentifier(target) ? target.name : propertyName(target));
}

/** The packages that the runtime needs to know of, to accept this policy or to suggest a name. */
function knownFor(file: SourceFile, policy: NodePath): string[] {
  const { graph } = file.program;
  const named = namedIn(policy);
  if (named?.length === 0) return [];
  const all = [graph.main.name, ...namesOf(packagesOf(graph))];
  const known = named?.flatMap((name) =>
    all.includes(name) || graph.installed(name) ? name : (nearest(name, all) ?? []),
  );
  return known ?? all;
}

export interface Bodies {
  /** The functions that are written as the body of an enclosure. */
  written: Set<t.Node>;
  /** Those, and the functions of this file that they lead to. */
  reached: Set<t.Node>;
}

export function describeSites(file: SourceFile, sites: NodePath<t.CallExpression>[]): Bodies {
  const finder = new MentionFinder(file);
  const bodies: Bodies = { written: new Set(), reached: new Set() };
  for (const call of sites) {
    const body = child(call, "arguments.1");
    const mentions = finder.of(body, true);
    if (body.isFunction()) bodies.written.add(body.node);
    for (const code of mentions.code) if (code.isFunction() || code.isClass()) bodies.reached.add(code.node);
    const where = `${toPosix(relative(file.program.graph.main.folder, file.filename))}:${call.node.loc!.start.line}`;
    const name = nameFor(call);
    const facts = {
      ...(name && { name }),
      where,
      known: knownFor(file, child(call, "arguments.0")),
      called: namesOf([...mentions.called]),
    };
    const site = file.guard("site", describe(file, mentions, facts));
    file.last(() => call.node.arguments.push(site));
  }
  for (const [name, binding] of Object.entries(file.isMain ? file.path.scope.bindings : {})) {
    const value = valueOf(binding);
    const mentions = value?.isFunction() || value?.isClass() ? finder.of(value, false) : undefined;
    if (!mentions || mentions.packages.size + mentions.values.size === 0 || (value!.node as t.ClassDeclaration).declare)
      continue;
    file.closing.push(t.expressionStatement(file.guard("mentions", t.identifier(name), describe(file, mentions))));
  }
  return bodies;
}

export function viewOuterVariables(file: SourceFile, { written, reached }: Bodies): Visitor {
  const { graph } = file.program;
  const mayPassOn =
    Object.keys(file.program.plan.packages).length > 0 &&
    (file.isMain || file.own.kind === "named" || graph.dependenciesOf(file.own).some(file.program.isConfined));

  function isOuter(path: NodePath, { scope }: Binding): boolean {
    const body = path.findParent(({ node }) => written.has(node));
    if (body) return scope.path !== body && !scope.path.isDescendant(body);
    if (!file.isMain || !path.findParent((up) => up.isFunction() || up.isClassBody())) return false;
    const isReached = ({ node }: NodePath): boolean => reached.has(node);
    return scope.path.isProgram() || (!!path.findParent(isReached) && !scope.path.find(isReached));
  }

  /** Nothing can be done to these that a view would stop. */
  function needsNoView(value: NodePath | undefined, use: NodePath): boolean {
    if (!value) return false;
    if (value.isCallExpression())
      return file.importOf(rootOf(child(value, "callee")))?.origin === "effc" && isFrozen(value);
    if (value.isFunction()) return use.key !== "object";
    return value.isClass() ? isCallee(use) : value.isLiteral() && !value.isRegExpLiteral();
  }

  const isFrozen = (call: NodePath): boolean =>
    isEnclosureCall(file, call) || file.importOf(child(call, "callee"))?.name === "effect";

  function read(path: NodePath<t.Identifier>, binding: Binding): void {
    const imported = file.imported.get(binding);
    if (imported && (typeof imported.origin !== "object" || file.other(imported.origin))) return;
    if (!isOuter(path, binding) && !(imported && mayPassOn)) return;
    const use = outermost(path);
    const { parent } = use;
    if (use.key === "right" && t.isBinaryExpression(parent, { operator: "instanceof" })) {
      return file.wrapLast(use.parentPath!, () => file.guard("instanceOf", parent.left, parent.right));
    }
    if (needsNoView(valueOf(binding), use)) return;
    const isForEffc =
      use.listKey === "arguments" && file.importOf(rootOf(child(use.parentPath!, "callee")))?.origin === "effc";
    const isModuleCall =
      imported?.name === "*" &&
      binding.path.type !== "ImportDefaultSpecifier" &&
      use.key === "object" &&
      isCallee(use.parentPath!);
    const isBody = isForEffc && use.key === 1 && isEnclosureCall(file, use.parentPath!);
    const method = isCallee(use) || isModuleCall || isBody ? "callee" : imported ? "imported" : "reach";
    file.wrap(path, (node) => file.guard(method, node));
  }

  return {
    Identifier(path) {
      const binding = bindingOf(path);
      if (!binding) return;
      if (isValue(path)) return read(path, binding);
      const writer = path.parentPath.isMemberExpression() ? undefined : writerOf(path);
      if (!writer || !isOuter(path, binding)) return;
      if (writer.isForXStatement()) return file.wrap(writer.get("right"), (node) => after(file.guard("store"), node));
      const right =
        writer.isAssignmentExpression({ operator: "=" }) && writer.node.left === path.node
          ? writer.get("right")
          : undefined;
      // A function gets its name from the assignment.
      if (right && !right.isFunction() && !right.isClass()) file.wrap(right, (node) => file.guard("store", node));
      else file.wrap(writer, (node) => after(file.guard("store"), node));
    },
    ThisExpression(path) {
      const owner = path.findParent(
        (up) => written.has(up.node) || (up.isFunction() && !up.isArrowFunctionExpression()) || up.isClassBody(),
      );
      if (owner?.isArrowFunctionExpression() && !path.parent.type.startsWith("TS"))
        file.wrap(path, (node) => file.guard("reach", node));
    },
  };
}
