// Statements. Only what they do with values matters, and not the order in which they do it.
import * as t from "@babel/types";
import { eachChild, isTypeOnly } from "@effc/compiler";
import { classValue } from "./classes";
import { evaluate } from "./expressions";
import { functionValue } from "./functions";
import { given } from "./guards";
import { keyOf } from "./keys";
import { EMPTY, MODULE, OUTSIDE, type Slot, WHOLE } from "./model";
import { assign } from "./patterns";
import type { Site } from "./writer";

function declare(site: Site, { declarations, kind }: t.VariableDeclaration, item: Slot): void {
  const { out } = site;
  for (const { id, init } of declarations) {
    const value = out.either(item, evaluate(site, init));
    assign(site, id, value);
    if (kind.endsWith("using")) out.call(site.caller, OUTSIDE, value);
    for (const entry of id.type === "ObjectPattern" && init ? id.properties : []) {
      const [binding, key] = entry.type === "ObjectProperty" ? [out.bindingOf(entry.value), keyOf(entry)] : [];
      if (binding && key) out.picked.set(binding, [init!, key]);
    }
  }
}

/** The value of a function or class declaration, which is also given to its name. */
export function declared(site: Site, node: t.FunctionDeclaration | t.ClassDeclaration): Slot {
  const { out } = site;
  const value = node.type === "ClassDeclaration" ? classValue(site, node) : functionValue(site, node);
  const binding = node.id ? out.bindingOf(node.id) : undefined;
  if (binding) out.flow(value, out.slotOf(binding));
  if (binding?.alsoVar) out.flow(out.slotOf(binding), out.slotOf(binding.alsoVar));
  return value;
}

function loopOver(site: Site, { left, body }: t.ForXStatement, value: Slot): void {
  if (left.type === "VariableDeclaration") declare(site, left, value);
  else assign(site, left, value);
  run(site, body);
}

export function run(site: Site, node: t.Node | null | undefined): void {
  if (!node || isTypeOnly(node)) return;
  const { out } = site;
  switch (node.type) {
    case "VariableDeclaration":
      return declare(site, node, EMPTY);
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return void declared(site, node);
    case "IfStatement":
      evaluate(site, node.test);
      run(given(site, node.test, true), node.consequent);
      return run(given(site, node.test, false), node.alternate);
    case "ReturnStatement":
      return out.flow(evaluate(site, node.argument, true), site.result);
    case "ThrowStatement":
      return out.escape(evaluate(site, node.argument));
    case "CatchClause":
      assign(site, node.param, OUTSIDE);
      return run(site, node.body);
    case "ForInStatement":
      evaluate(site, node.right);
      return loopOver(site, node, OUTSIDE);
    case "ForOfStatement": {
      const item = out.iterate(site.caller, evaluate(site, node.right));
      return loopOver(site, node, node.await ? out.awaited(item) : item);
    }
    case "WithStatement":
      out.isOpaque = true;
      out.escape(evaluate(site, node.object));
      return run(site, node.body);
    case "LabeledStatement":
      return run(site, node.body);
    case "BreakStatement":
    case "ContinueStatement":
      return;
    case "TSExportAssignment":
      return out.store(MODULE, "exports", evaluate(site, node.expression));
    case "TSEnumDeclaration":
      out.share(out.variable(node.id));
      for (const { initializer } of node.body?.members ?? node.members) out.escape(evaluate(site, initializer));
      return;
    case "TSImportEqualsDeclaration": {
      const { moduleReference: from } = node;
      if (from.type === "TSExternalModuleReference") out.escape(out.module("require", from.expression.value, WHOLE));
      out.isOpaque = true;
      return;
    }
    case "TSModuleDeclaration":
      // What a namespace exports is a property, and a variable in each namespace that is merged with it.
      out.isOpaque = true;
      return run(site, node.body);
    default:
      if (t.isExpression(node)) evaluate(site, node);
      else eachChild(node, (child) => run(site, child));
  }
}
