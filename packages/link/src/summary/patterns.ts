// Gives a value to a variable, a property or a pattern.
import type * as t from "@babel/types";
import { unwrap } from "@effc/compiler";
import { evaluate, receiverOf } from "./expressions";
import { keyAt } from "./keys";
import { ELEMENT, EXPORTS, MODULE, OUTSIDE, type Slot } from "./model";
import type { Site } from "./writer";

function assignName({ out }: Site, node: t.Identifier, value: Slot): void {
  const { name } = node;
  if (out.bindingOf(node)) return out.flow(value, out.variable(node));
  if (name === "exports" || name === "module") return out.flow(value, name === "exports" ? EXPORTS : MODULE);
  out.replaced.add(name);
  out.escape(value);
}

export function assign(site: Site, target: t.Node | null | undefined, value: Slot): void {
  if (!target) return;
  const { out } = site;
  const node = unwrap(target);
  switch (node.type) {
    case "Identifier":
      return assignName(site, node, value);
    case "AssignmentPattern":
      return assign(site, node.left, out.either(value, evaluate(site, node.right)));
    case "MemberExpression": {
      const key = keyAt(site, node);
      out.patches.push([node.object, key]);
      return out.add({ kind: "store", object: receiverOf(site, node.object), key, from: value, isAssignment: true });
    }
    case "ArrayPattern": {
      const elements = out.iterate(site.caller, value);
      for (const item of node.elements) {
        if (item?.type === "RestElement") assign(site, item.argument, out.holding("array", ELEMENT, elements));
        else assign(site, item, elements);
      }
      return;
    }
    case "ObjectPattern":
      for (const property of node.properties) {
        if (property.type === "RestElement") {
          const rest = out.make("object");
          out.add({ kind: "copy", object: rest, from: value });
          assign(site, property.argument, rest);
        } else assign(site, property.value, out.load(value, keyAt(site, property)));
      }
      return;
    default:
      out.escape(out.either(value, evaluate(site, node), OUTSIDE));
  }
}
