// Which packages a function mentions, directly or through the functions of its file that it mentions.
import type { Binding, NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import type { Package } from "../graph";
import type { SourceFile } from "./file";
import { originOf, requiredBy } from "./imports";
import {
  bindingOf,
  child,
  innermost,
  isCallee,
  isValue,
  keyName,
  literalText,
  outermost,
  propertyName,
  rootOf,
  valueOf,
} from "./syntax";

export interface Mentions {
  packages: Set<Package>;
  /** Those that it calls, and that are loaded before it is. */
  called: Set<Package>;
  /** What it takes from the package's other files, as `name` or `name.method`. Only the runtime can follow those. */
  values: Set<string>;
  /** The functions and classes of this file that it leads to. */
  code: Set<NodePath>;
}

const none = (): Mentions => ({ packages: new Set(), called: new Set(), values: new Set(), code: new Set() });

/** Methods that any piece of data has. Calling one is no sign of a package's code. */
const EVERYDAY = new Set(
  [String, Array, Object, Number, Map, Set, Date, Promise, Buffer].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  ),
);

export function isEnclosureCall(file: SourceFile, path: NodePath): path is NodePath<t.CallExpression> {
  if (
    !path.isCallExpression() ||
    path.node.arguments.length !== 2 ||
    path.node.arguments.some((arg) => t.isSpreadElement(arg))
  )
    return false;
  const callee = child(path, "callee");
  const root = rootOf(callee);
  const imported = file.importOf(root);
  const name = callee === root ? imported?.name : propertyName(callee.node);
  return name === "enclosure" && (imported?.specifier ?? requiredBy(root)) === "effc/enclosure";
}

/** The packages that a policy names, or nothing where that cannot be read from the source. */
export function namedIn(policy: NodePath): string[] | undefined {
  const entries = (path: NodePath): t.ObjectProperty[] | undefined => {
    const { node } = valueOf(bindingOf(path)) ?? path;
    const isPlain =
      t.isObjectExpression(node) &&
      node.properties.every((each) => t.isObjectProperty(each) && keyName(each) !== undefined);
    return isPlain ? (node.properties as t.ObjectProperty[]) : undefined;
  };
  const keys = entries(policy);
  const at = keys?.findIndex((each) => keyName(each) === "memory") ?? -1;
  if (at < 0) return keys && [];
  return entries(child(valueOf(bindingOf(policy)) ?? policy, `properties.${at}.value`))?.map((each) => keyName(each)!);
}

export class MentionFinder {
  readonly #direct = new Map<t.Node, Mentions>();
  readonly #tools = new Set<t.Node>();

  constructor(readonly file: SourceFile) {}

  /** With `forBody`, what it finds is known to run in an enclosure. */
  of(start: NodePath, forBody: boolean, open = new Set<t.Node>()): Mentions {
    const total = none();
    if (open.has(start.node)) return total;
    open.add(start.node);
    total.code.add(innermost(start));
    for (const path of total.code) {
      const isInner = isEnclosureCall(this.file, path);
      const found = isInner ? this.of(child(path, "arguments.1"), forBody, open) : this.#directly(path, forBody);
      // What an inner enclosure has a line for, the outer one needs a line for too.
      const withheld = isInner ? (namedIn(child(path, "arguments.0")) ?? []) : [];
      for (const each of found.packages) if (!withheld.includes(each.name)) total.packages.add(each);
      for (const each of found.called) total.called.add(each);
      for (const each of found.values) total.values.add(each);
      if (!isInner) for (const each of found.code) total.code.add(each);
    }
    return total;
  }

  #directly(start: NodePath, forBody: boolean): Mentions {
    const known = this.#direct.get(start.node);
    if (known && !forBody) return known;
    const found = none();
    const visit = (path: NodePath): void => {
      if (path.isIdentifier()) return void (isValue(path) && this.#identifier(path, start, found, forBody));
      if (!path.isCallExpression()) return;
      const specifier = path.node.callee.type === "Import" ? literalText(path.node.arguments[0]) : requiredBy(path);
      const from = specifier === undefined ? undefined : this.file.other(originOf(this.file, specifier));
      if (from) found.packages.add(from);
      if (path !== start && isEnclosureCall(this.file, path)) found.code.add(path);
    };
    const isInInner = (path: NodePath): boolean =>
      !!path.findParent((up) => up.isDescendant(start) && isEnclosureCall(this.file, up));
    visit(start);
    start.traverse({
      enter: (path) => void ((path.isIdentifier() || path.isCallExpression()) && !isInInner(path) && visit(path)),
    });
    this.#direct.set(start.node, found);
    return found;
  }

  #identifier(path: NodePath<t.Identifier>, start: NodePath, found: Mentions, forBody: boolean): void {
    const binding = bindingOf(path);
    if (!binding || binding.path.isDescendant(start)) return;
    const use = outermost(path);
    const method = use.key === "object" && isCallee(use.parentPath!) ? propertyName(use.parent) : undefined;
    const imported = this.file.imported.get(binding);
    const from = this.file.other(imported?.origin);
    if (from) {
      found.packages.add(from);
      const isLoaded = binding.scope.path.isProgram() && !/\.(json|node)$/.test(imported!.specifier);
      if (isLoaded && (isCallee(path) || (method && !EVERYDAY.has(method)))) found.called.add(from);
    } else if (!imported) this.#variable(binding, path, method, found, forBody);
    else if (typeof imported.origin === "object" && binding.scope.path.isProgram()) {
      found.values.add(method && t.isValidIdentifier(method) ? `${path.node.name}.${method}` : path.node.name);
    }
  }

  #variable(binding: Binding, path: NodePath, method: string | undefined, found: Mentions, forBody: boolean): void {
    const value =
      valueOf(binding) ??
      (binding.constant && binding.path.isVariableDeclarator() ? child(binding.path, "init") : undefined);
    if (!value?.node) return;
    if (value.isFunction() || value.isClass() || isEnclosureCall(this.file, value)) return void found.code.add(value);
    if (value.isObjectExpression()) {
      const property = value.get("properties").find(({ node }) => !t.isSpreadElement(node) && keyName(node) === method);
      if (property && method) found.code.add(property.isObjectProperty() ? child(property, "value") : property);
      return;
    }
    // A function or a tool that a package has made, such as a compiled template.
    const isUsedAsCode =
      isCallee(path) ||
      (path.listKey === "arguments" && isEnclosureCall(this.file, path.parentPath!)) ||
      (method !== undefined && (value.isNewExpression() || !EVERYDAY.has(method)));
    const from = isUsedAsCode ? this.file.other(this.file.importOf(rootOf(value, true))?.origin) : undefined;
    if (!from) return;
    found.packages.add(from);
    if (!forBody || !value.isNewExpression() || this.#tools.has(value.node)) return;
    this.#tools.add(value.node);
    this.file.wrap(value, (node) => this.file.guard("tool", node, this.file.indexOf(from)));
  }
}
