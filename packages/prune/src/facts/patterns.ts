// Gives a value to a variable, a property or a pattern.
import type { NodePath } from "@babel/traverse";
import { inner } from "../names";
import { evaluate, receiverOf } from "./expressions";
import { keyAt } from "./keys";
import { ELEMENT, EXPORTS, MODULE, OUTSIDE, type Slot } from "./model";
import { notePatch } from "./patches";
import { child, children, type Site } from "./writer";

function assignName({ out }: Site, path: NodePath, name: string, value: Slot): void {
  // From inside the pattern of a `catch`, Babel does not find the names that it declares.
  const caught = path.scope.path.isPattern() ? path.scope.parent.getOwnBinding(name) : undefined;
  const binding = caught?.identifier === path.node ? caught : path.scope.getBinding(name);
  if (binding) return out.flow(value, out.slotOf(binding));
  if (name === "exports" || name === "module") return out.flow(value, name === "exports" ? EXPORTS : MODULE);
  out.replaced.add(name);
  out.escape(value);
}

/** Gives `target` an array of `elements`. */
export function assignList(site: Site, target: NodePath, elements: Slot): void {
  const array = site.out.make("array");
  site.out.store(array, ELEMENT, elements);
  assign(site, target, array);
}

export function assign(site: Site, target: NodePath, value: Slot): void {
  const { out } = site;
  const path = inner(target);
  const { node } = path;
  if (!node) return;
  switch (node.type) {
    case "Identifier":
      return assignName(site, path, node.name, value);
    case "AssignmentPattern":
      return assign(site, child(path, "left"), out.either(value, evaluate(site, child(path, "right"))));
    case "MemberExpression": {
      const object = child(path, "object");
      const key = keyAt(site, path);
      notePatch(out, object, key);
      return out.store(receiverOf(site, object), key, value);
    }
    case "ArrayPattern": {
      const elements = out.iterate(site.caller, value);
      for (const item of children(path, "elements")) {
        if (item.isRestElement()) assignList(site, child(item, "argument"), elements);
        else assign(site, item, elements);
      }
      return;
    }
    case "ObjectPattern":
      for (const property of children(path, "properties")) {
        if (property.isRestElement()) {
          const rest = out.make("object");
          out.add({ kind: "copy", object: rest, from: value });
          assign(site, child(property, "argument"), rest);
        } else assign(site, child(property, "value"), out.load(value, keyAt(site, property)));
      }
      return;
    default:
      out.escape(out.either(value, evaluate(site, path), OUTSIDE));
  }
}
