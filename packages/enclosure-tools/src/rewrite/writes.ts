// Looks at the object of each write. Safety does not rest on this: built-ins are frozen and lent bytes are copies.
// It makes the refusal a violation, thrown at the write, where it would be a TypeError, silence, or late.
//   out[i] = x   =>   (out?.[WATCHED] === out ? writable(out) : out)[i] = x
import type { NodePath, Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import type { SourceFile } from "./file";
import { after, bindingOf, child, isGlobal, outermost, propertyName, rootOf, valueOf, writerOf } from "./syntax";

/** Properties that stay data on some frozen prototype, and that code gives to its own objects. */
const OVERRIDDEN = new Set(["constructor", "then"]);
const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear)$/;

/** `choose(first, again)`, where `first` evaluates `object` and `again` reads it. Undefined if there is no variable for that. */
function once(
  object: t.Expression,
  temporary: (() => t.Identifier) | undefined,
  choose: (first: t.Expression, again: () => t.Expression) => t.Expression,
): t.Expression | undefined {
  if (object.type === "Identifier" || object.type === "ThisExpression")
    return choose(object, () => t.cloneNode(object, false));
  return temporary && choose(t.assignmentExpression("=", temporary(), object), temporary);
}

function isNew(object: NodePath): boolean {
  const value = valueOf(bindingOf(object));
  if (value?.isNewExpression()) {
    // A typed array may be a view of lent bytes, but then it is not watched either.
    return (
      /^(\w*Array|Map|Set|\w*Error)$/.test((value.node.callee as t.Identifier).name ?? "") &&
      isGlobal(child(value, "callee"))
    );
  }
  return !!value && (value.isObjectExpression() || value.isArrayExpression() || value.isFunction() || value.isClass());
}

const isPrototype = ({ node }: NodePath): boolean =>
  ["prototype", "__proto__", "getPrototypeOf"].includes(
    propertyName(t.isCallExpression(node) ? node.callee : node) ?? "",
  );

function watchWrite(file: SourceFile, path: NodePath<t.MemberExpression>): void {
  const slot = path.get("object");
  const object = child(path, "object");
  const name = propertyName(path.node);
  const isAssigned = t.isAssignmentExpression(outermost(path).parent, { operator: "=" });
  // Node and bundlers find a module's exports by the look of these.
  if (
    isGlobal(object, "exports", "module") ||
    (propertyName(object.node) === "exports" && isGlobal(child(object, "object"), "module"))
  )
    return;
  if (name !== undefined && OVERRIDDEN.has(name) && isAssigned && !object.isSuper()) {
    return file.wrap(slot, (node) => t.callExpression(file.helper("overridable"), [node, t.stringLiteral(name)]));
  }
  if ((object.isThisExpression() && !path.node.computed) || isNew(object)) return;
  // `super[key] = value` writes to `this`.
  if (object.isSuper()) {
    const ask = (key: t.Expression): t.Expression =>
      after(t.callExpression(file.helper("refuseShared"), [t.thisExpression()]), key);
    return path.node.computed ? file.wrap(path.get("property"), ask) : undefined;
  }
  if (propertyName(object.node) === "prototype" && isNew(child(object, "object"))) return;
  // RegExp.prototype can have no mark.
  if (isPrototype(valueOf(bindingOf(object)) ?? object))
    return file.wrap(slot, (node) => t.callExpression(file.helper("writable"), [node]));
  const temporary = file.temporary(path);
  file.wrap(slot, (node) => {
    const inline = once(node, temporary, (first, again) => {
      const isWatched = t.binaryExpression(
        "===",
        t.optionalMemberExpression(first, file.helper("WATCHED"), true, true),
        again(),
      );
      return t.conditionalExpression(isWatched, t.callExpression(file.helper("writable"), [again()]), again());
    });
    return inline ?? t.callExpression(file.helper("watched"), [node]);
  });
}

/** `o.#x`, where `o` may be a stand-in for the object that has it. */
function reachPrivate(file: SourceFile, path: NodePath<t.MemberExpression>): void {
  const { node } = path;
  const name = (): t.PrivateName => t.cloneNode(node.property as t.PrivateName);
  const temporary = file.temporary(path);
  const has = (object: t.Expression): t.Expression => t.binaryExpression("in", name(), object);
  const use = outermost(path);
  const inConstructor = t.isClassMethod(path.getFunctionParent()?.node, { kind: "constructor" });
  if (
    (inConstructor && node.object.type === "ThisExpression") ||
    (use.key === "callee" && !t.isCallExpression(use.parent)) ||
    use.key === "tag"
  )
    return;
  if (writerOf(path)) {
    const target = (first: t.Expression, again: () => t.Expression): t.Expression =>
      t.conditionalExpression(has(first), again(), t.callExpression(file.helper("privateTarget"), [again()]));
    return file.wrap(path.get("object"), (object) => once(object, temporary, target) ?? object);
  }
  file.wrap(path, (member) => {
    const read = (first: t.Expression, again: () => t.Expression): t.Expression => {
      const reader = t.arrowFunctionExpression([t.identifier("o")], t.memberExpression(t.identifier("o"), name()));
      const missed = t.callExpression(file.helper("readPrivate"), [again(), reader]);
      const value = t.conditionalExpression(has(first), t.memberExpression(again(), name()), missed);
      if (use.key !== "callee") return value;
      file.last(() => (use.parent as t.CallExpression).arguments.unshift(again()));
      return t.memberExpression(value, t.identifier("call"));
    };
    return once(node.object as t.Expression, temporary, read) ?? member;
  });
}

/** Whether `path`, inside a function, is part of what its module keeps between calls. */
function isState(file: SourceFile, path: NodePath): boolean {
  const root = rootOf(path);
  const binding = bindingOf(root);
  const isOwn = binding
    ? binding.scope.path.isProgram() && !file.imported.has(binding)
    : isGlobal(root, "exports", "module");
  return isOwn && path.getFunctionParent() !== null;
}

export function checkWrites(file: SourceFile): Visitor {
  const asked = new Set<t.Node>();
  // A package's code may run in a division that has `x` on it and no `w`.
  const askToWrite = (writer: NodePath): void => {
    if (file.isMain || !writer.isExpression() || asked.has(writer.node)) return;
    asked.add(writer.node);
    file.wrap(writer, (node) => after(file.guard("write"), node));
  };
  return {
    MemberExpression: {
      exit(path) {
        const writer = writerOf(path);
        if (path.node.property.type === "PrivateName") reachPrivate(file, path);
        else if (writer) watchWrite(file, path);
        const isMutator =
          path.key === "callee" && path.parentPath.isCallExpression() && MUTATORS.test(propertyName(path.node) ?? "");
        if ((writer || isMutator) && isState(file, path)) askToWrite(writer ?? path.parentPath);
      },
    },
    Identifier(path) {
      const writer = path.parentPath.isMemberExpression() ? undefined : writerOf(path);
      if (!writer) return;
      if (isState(file, path)) askToWrite(writer);
      // The watch on the global object hides from V8 that a name is not defined. Reading it first shows that.
      else if (isGlobal(path) && writer.isAssignmentExpression({ operator: "=" }) && path.isInStrictMode()) {
        file.wrap(writer, (node) => after(t.identifier(path.node.name), node));
      }
    },
  };
}
