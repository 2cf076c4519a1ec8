// Takes a program. Finds its functions, scopes and calls, and the variable that each identifier means.
// One walk of our own: @babel/traverse would take longer than the rest of the compiler.
import type * as t from "@babel/types";
import { type Barrier, BARRIERS } from "@effc/semantics";
import {
  contains,
  decoratorsIn,
  eachChild,
  isFunctionLiteral,
  isTypeOnly,
  isWrapper,
  memberName,
  staticKey,
  unwrap,
} from "../ast/walk";
import { barUpToThis, noteDecoratedClass, noteFactory, notePrivateName, noteUse, noteYield } from "./demands";
import { noteRequire } from "./forms";
import { type Candidate, noteIterations } from "./iteration";
import { enumMembers, noteMerges } from "./merges";
import type { Analysis, Binding, BindingKind, CallNode, FunctionInfo, Reference, Scope } from "./model";
import { hoistBlockFunctions, lookUp, newBinding, newFunction, resolveReferences } from "./resolve";

const BARRIER_KINDS = new Map<string, Barrier>([
  ["get", BARRIERS.getter],
  ["set", BARRIERS.setter],
  ["constructor", BARRIERS.constructor],
]);

const usesStrict = (body: t.Node): boolean =>
  "directives" in body && body.directives.some((directive) => directive.value.value === "use strict");

export function analyseScopes(program: t.Program): Analysis {
  const functions = new Map<t.Node, FunctionInfo>();
  const scopes = new Map<t.Node, Scope>();
  const bindings = new Map<t.Node, Binding>();
  const calls: Analysis["calls"] = new Map();
  const privateMethods = new Map<t.Node, FunctionInfo>();
  const names = new Set<string>();

  const references: Reference[] = [];
  const blockFunctions: Binding[] = [];
  const exportedNames: string[] = [];
  const dynamicScopes: Scope[] = [];
  const factoryUses: t.JSXIdentifier[] = [];
  const privateUses: [t.Node, t.Node][] = [];
  const privateNames: Map<string, t.Node>[] = [];
  const candidates: Candidate[] = [];
  /** The value that each pattern is written with, and the loop whose head is being walked. */
  const operands = new Map<t.Node, t.Node>();
  let head: Candidate["loop"];
  let scope!: Scope;
  let loops = 0;
  let order = 0;
  let classes = 0;
  let usesUsing = false;

  function openScope(node: t.Node, fn: FunctionInfo, holdsVars: boolean): void {
    scope = { node, parent: scope, fn, bindings: new Map(), holdsVars, inLoop: loops > 0, suspends: false };
    fn.scopes.push(scope);
  }

  function inScope(node: t.Node, visit: () => void, holdsVars = false): void {
    openScope(node, scope.fn, holdsVars);
    scopes.set(node, scope);
    visit();
    scope = scope.parent!;
  }

  function inFunction(
    node: t.Node,
    name: string,
    barrier: Barrier | undefined,
    visit: (fn: FunctionInfo) => void,
  ): void {
    const parent = scope?.fn;
    const fn = newFunction(node, parent, name, barrier);
    fn.strict ||= classes > 0;
    functions.set(node, fn);
    const outerLoops = loops;
    loops = 0;
    openScope(node, fn, true);
    fn.scope = scope;
    visit(fn);
    scope = scope.parent!;
    loops = outerLoops;
  }

  function noteName(name: string): void {
    names.add(name);
    if (name === "yield") noteYield(scope.fn);
  }

  function declare(node: t.Identifier, kind: BindingKind, value?: t.Node): Binding {
    let home = scope;
    if (kind === "var") while (!home.holdsVars) home = home.parent!;
    noteName(node.name);
    let binding = home.bindings.get(node.name);
    if (binding) {
      binding.written ||= kind !== "var" || value !== undefined;
      if (kind === "function" && binding.kind === "var") binding.kind = kind;
    } else {
      binding = newBinding(node.name, kind, home);
      binding.value = value;
    }
    if (kind === "var" && value && loops > 0) binding.written = true;
    // In `catch (e) { var e = 1; }` the value goes to the parameter.
    const nearest = kind === "var" && home !== scope ? lookUp(scope, node.name)! : binding;
    if (nearest !== binding) nearest.written = binding.written = true;
    bindings.set(node, nearest);
    return binding;
  }

  function refer(node: t.Identifier | t.JSXIdentifier, use: Reference["use"], by?: t.Node): void {
    noteName(node.name);
    references.push({ node, scope, order: order++, use, by });
  }

  function iterates(node: t.Node, operand: t.Node | undefined, loop?: Candidate["loop"]): void {
    candidates.push({ node, scope, operand, loop });
  }

  /** A `return` at such a `yield` would run an iterator's code before any of the generator's own. */
  function barIfYields(node: t.Node): void {
    const { generator, async } = scope.fn.node as t.Function;
    if (generator && !async && contains(node, ({ type }) => type === "YieldExpression"))
      scope.fn.barrier ??= BARRIERS.yieldInPattern;
  }

  /** Walks a pattern, and gives each identifier that it binds or assigns to `leaf`. */
  function pattern(node: t.Node, leaf: (node: t.Identifier) => void): void {
    if ("decorators" in node) node.decorators?.forEach((decorator) => visit(decorator));
    if (node.type === "ArrayPattern") {
      iterates(node, operands.get(node), scope.node === head ? head : undefined);
      barIfYields(node);
    }
    if (node.type === "Identifier") leaf(node);
    else if (node.type === "AssignmentPattern") {
      visit(node.right, node.left.type === "Identifier" ? node.left.name : undefined);
      pattern(node.left, leaf);
    } else if (node.type === "ObjectProperty") {
      if (node.computed) visit(node.key);
      pattern(node.value, leaf);
    } else if (node.type === "MemberExpression") {
      if (node.object.type === "Identifier" && node.object.name === "arguments")
        scope.fn.thisOwner.leaksArguments = true;
      visit(node);
    } else eachChild(node, (child) => child.type === "Decorator" || pattern(child, leaf));
  }

  const assigned = (node: t.Node, by?: t.Node): void =>
    pattern(node, (leaf) => refer(leaf, "write", leaf === node ? by : undefined));

  function declarePattern(node: t.Node, kind: BindingKind, value?: t.Node): Binding[] {
    const declared: Binding[] = [];
    pattern(node, (leaf) => declared.push(declare(leaf, kind, value)));
    for (const binding of declared) {
      if (node.type !== "Identifier") binding.value = undefined;
      binding.readyAt = order++;
    }
    return declared;
  }

  function variables(node: t.VariableDeclaration, loopValue?: t.Node): Binding[] {
    usesUsing ||= node.kind.endsWith("using") && scope.fn.parent !== undefined;
    const kind = node.kind === "var" || node.kind === "let" ? node.kind : "const";
    return node.declarations.flatMap(({ id, init }) => {
      const before = order;
      if (init) visit(init, id.type === "Identifier" ? id.name : undefined);
      if (init && id.type === "ArrayPattern") operands.set(id, init);
      const declared = declarePattern(id, kind, init ?? loopValue);
      // A function cannot call itself before it exists. In a loop, though, each round has a variable of its own.
      if (init && isFunctionLiteral(unwrap(init)) && id.type === "Identifier" && loops === 0)
        declared[0].readyAt = before;
      if (loopValue) for (const binding of declared) binding.value = undefined;
      noteRequire(id, init, bindings);
      return declared;
    });
  }

  function visitFunction(node: t.Function, name: string): void {
    const kind = "kind" in node ? node.kind : "method";
    inFunction(node, name, BARRIER_KINDS.get(kind), (fn) => {
      fn.strict ||= usesStrict(node.body);
      for (const param of node.params)
        if (param.type !== "Identifier" || param.name !== "this") declarePattern(param, "param");
      if (node.body.type !== "BlockStatement") return visit(node.body);
      const { body } = node;
      // With no expression among the parameters, `var a` is the parameter `a`.
      if (node.params.every((param) => param.type === "Identifier")) {
        scopes.set(body, scope);
        body.body.forEach(visitOne);
      } else inScope(body, () => body.body.forEach(visitOne), true);
    });
  }

  function visitClass(node: t.Class): void {
    node.decorators?.forEach(visitOne);
    inScope(node, () => {
      if (node.id) newBinding(node.id.name, "self", scope);
      classes++;
      if (node.superClass) visit(node.superClass);
      const privates = node.body.body.flatMap((member): [string, t.Node][] =>
        "key" in member && member.key.type === "PrivateName" && !isTypeOnly(member)
          ? [[member.key.id.name, member]]
          : [],
      );
      for (const [name] of privates) names.add(name);
      privateNames.push(new Map(privates));
      node.body.body.forEach(visitOne);
      privateNames.pop();
      classes--;
    });
  }

  function visitCall(node: CallNode): void {
    const callee = unwrap(node.type === "TaggedTemplateExpression" ? node.tag : node.callee);
    if (callee.type === "Super") barUpToThis(scope.fn, BARRIERS.superCall);
    if (callee.type === "Identifier") refer(callee, node.type === "CallExpression" ? "call" : "read");
    else visit(callee);
    if (callee.type === "Identifier" && callee.name === "eval" && node.type === "CallExpression")
      dynamicScopes.push(scope);
    if (node.type === "TaggedTemplateExpression") visit(node.quasi);
    else
      node.arguments.forEach((item, index) =>
        index === 1 && memberName(callee) === "apply" ? inspect(item) : visit(item),
      );
    const call = { node, scope, inLoop: loops > 0, form: undefined, target: undefined, suspends: false };
    calls.set(node, call);
    scope.fn.calls.push(call);
  }

  function visitLoop(node: t.Loop): void {
    const isFor = node.type === "ForStatement";
    const isEach = node.type === "ForInStatement" || node.type === "ForOfStatement";
    if (node.type === "ForOfStatement" && node.await) scope.fn.awaits = true;
    else if (node.type === "ForOfStatement") iterates(node, node.right, node);
    loops++;
    inScope(node, () => {
      if (isEach) {
        visit(node.right);
        head = node;
        if (node.left.type === "VariableDeclaration") variables(node.left, node.right);
        else assigned(node.left);
        head = undefined;
        barIfYields(node.left);
      } else {
        if (isFor && node.init) visit(node.init);
        if (node.test) visit(node.test);
        if (isFor && node.update) visit(node.update);
      }
      visitBody(node.body);
    });
    loops--;
  }

  /** Sloppy code may have `if (a) function f() {}`, which means what it would in a block. */
  function visitBody(node: t.Statement): void {
    if (node.type === "FunctionDeclaration") inScope(node.id!, () => visit(node));
    else visit(node);
  }

  function visitExport(declaration: t.Node | null | undefined): void {
    if (!declaration || isTypeOnly(declaration)) return;
    if (declaration.type === "VariableDeclaration") {
      for (const binding of variables(declaration)) binding.exported = true;
      return;
    }
    visit(declaration, "default");
    const binding = declaration.type.endsWith("Declaration") && bindings.get((declaration as t.ClassDeclaration).id!);
    if (binding) binding.exported = true;
  }

  /** An element that is left to the host becomes a call of a factory. The driver says which names that may have. */
  function referToFactories({ loc }: t.Node): void {
    for (const name of (program.extra?.jsxFactories ?? []) as string[]) {
      if (name === "this") barUpToThis(scope.fn, BARRIERS.jsxThis);
      else {
        factoryUses.push({ type: "JSXIdentifier", name, loc });
        refer(factoryUses.at(-1)!, "read");
      }
    }
  }

  const visitOne = (node: t.Node): void => visit(node);

  /** Visits a value that is only read from. */
  const inspect = (node: t.Node): void => (node.type === "Identifier" ? refer(node, "read") : visit(node));

  /** `name` is the name that an anonymous function would take here. */
  function visit(node: t.Node, name?: string): void {
    switch (node.type) {
      case "Identifier":
        if (node.name === "arguments") scope.fn.thisOwner.leaksArguments = true;
        return refer(node, "read");
      case "StringLiteral":
      case "NumericLiteral":
      case "BreakStatement":
      case "ContinueStatement":
      case "ExportAllDeclaration":
      case "JSXClosingElement":
        return;
      case "PrivateName":
        return notePrivateName(scope);
      case "ThisExpression":
        return noteUse(scope.fn, "this");
      case "Super":
        noteUse(scope.fn, "this");
        return noteUse(scope.fn, "super");
      case "MetaProperty":
        if (node.meta.name === "new") noteUse(scope.fn, "new.target");
        return;
      case "MemberExpression":
      case "OptionalMemberExpression": {
        const { object, property } = node;
        if (
          object.type === "Identifier" &&
          object.name === "arguments" &&
          staticKey(property, node.computed) === "callee"
        ) {
          barUpToThis(scope.fn, BARRIERS.callee);
        }
        inspect(object);
        if (node.computed || property.type === "PrivateName") visit(property);
        const member = property.type === "PrivateName" && privateNames.findLast((all) => all.has(property.id.name));
        if (member) privateUses.push([node, member.get(property.id.name)!]);
        return;
      }
      case "CallExpression":
      case "OptionalCallExpression":
      case "TaggedTemplateExpression":
        return visitCall(node);
      case "AssignmentExpression":
        visit(node.right, node.left.type === "Identifier" ? node.left.name : memberName(node.left));
        if (node.left.type === "ArrayPattern") operands.set(node.left, node.right);
        return assigned(node.left, node);
      case "ObjectExpression":
        return node.properties.forEach((entry) => visit(entry.type === "SpreadElement" ? entry.argument : entry));
      case "SpreadElement":
        iterates(node, node.argument);
        return visit(node.argument);
      case "UpdateExpression":
        return assigned(node.argument, node);
      case "UnaryExpression": {
        const argument = unwrap(node.argument);
        if (node.operator === "delete" && argument.type === "MemberExpression" && argument.object.type === "Super") {
          barUpToThis(scope.fn, BARRIERS.superDelete);
        }
        return visit(argument);
      }
      case "AwaitExpression":
      case "YieldExpression":
        scope.fn.awaits = true;
        if (node.type === "YieldExpression" && node.delegate && !(scope.fn.node as t.Function).async)
          iterates(node, node.argument!);
        return eachChild(node, visitOne);
      case "VariableDeclaration":
        if (!node.declare) variables(node);
        return;
      case "FunctionDeclaration":
        if (node.id) {
          const binding = declare(node.id, "function", node);
          if (!scope.holdsVars && !scope.fn.strict && !node.async && !node.generator) blockFunctions.push(binding);
        }
        return visitFunction(node, node.id?.name ?? "default");
      case "FunctionExpression":
        if (!node.id) return visitFunction(node, name ?? "");
        return inScope(node.id, () => {
          declare(node.id!, "self", node);
          visitFunction(node, node.id!.name);
        });
      case "ArrowFunctionExpression":
        return visitFunction(node, name ?? "");
      case "ObjectProperty":
        if (node.computed) visit(node.key);
        return visit(node.value, staticKey(node.key, node.computed));
      case "ObjectMethod":
      case "ClassMethod":
      case "ClassPrivateMethod":
        node.decorators?.forEach(visitOne);
        if (node.computed) visit(node.key);
        return visitFunction(node, staticKey(node.key, node.computed) ?? "");
      case "ClassProperty":
      case "ClassPrivateProperty":
      case "ClassAccessorProperty": {
        node.decorators?.forEach(visitOne);
        const computed = node.type !== "ClassPrivateProperty" && node.computed;
        const key = staticKey(node.key, computed);
        if (computed) visit(node.key);
        if (node.value) inFunction(node, key ?? "", BARRIERS.field, () => visit(node.value!, key));
        return;
      }
      case "StaticBlock":
        return inFunction(node, "", BARRIERS.staticPart, () => {
          scopes.set(node, scope);
          node.body.forEach(visitOne);
        });
      case "ClassDeclaration":
        if (node.declare) return;
        if (decoratorsIn(node).length > 0) noteDecoratedClass(scope.fn);
        visitClass(node);
        if (node.id) declare(node.id, "let").readyAt = order++;
        return;
      case "ClassExpression":
        if (node.id) names.add(node.id.name);
        return visitClass(node);
      case "BlockStatement":
        return inScope(node, () => node.body.forEach(visitOne));
      case "IfStatement":
        visit(node.test);
        visitBody(node.consequent);
        if (node.alternate) visitBody(node.alternate);
        return;
      case "SwitchStatement":
        visit(node.discriminant);
        return inScope(node, () => node.cases.forEach(visitOne));
      case "TryStatement":
        scope.fn.isFlat = false;
        return eachChild(node, visitOne);
      case "CatchClause":
        return inScope(node, () => {
          if (node.param) declarePattern(node.param, "let");
          visit(node.body);
        });
      case "ForStatement":
      case "ForInStatement":
      case "ForOfStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        return visitLoop(node);
      case "LabeledStatement":
        noteName(node.label.name);
        return visit(node.body);
      case "WithStatement":
        visit(node.object);
        return inScope(node, () => {
          dynamicScopes.push(scope);
          visit(node.body);
        });
      case "ImportDeclaration":
        for (const specifier of node.specifiers) {
          const imported = specifier.type === "ImportSpecifier" ? staticKey(specifier.imported, false)! : "*";
          declare(specifier.local, "import").from = { source: node.source.value, name: imported };
        }
        return;
      case "TSImportEqualsDeclaration": {
        const binding = declare(node.id, "import");
        const { moduleReference: module } = node;
        if (module.type === "TSExternalModuleReference") binding.from = { source: module.expression.value, name: "*" };
        else {
          // `import x = N.y` is a variable, which is `undefined` until this line has run.
          binding.written = true;
          let root = module;
          while (root.type === "TSQualifiedName") root = root.left;
          refer(root, "read");
        }
        return;
      }
      case "ExportNamedDeclaration":
        for (const specifier of node.source ? [] : node.specifiers) {
          if (!("local" in specifier)) continue;
          visit(specifier.local);
          exportedNames.push(specifier.local.name);
        }
        return visitExport(node.declaration);
      case "ExportDefaultDeclaration":
        return visitExport(node.declaration);
      case "TSEnumDeclaration":
        if (node.declare) return;
        declare(node.id, "let").readyAt = order++;
        return inFunction(node, node.id.name, BARRIERS.enum, () => {
          const members = enumMembers(node);
          for (const name of [node.id, ...members.map((member) => member.id)])
            newBinding(staticKey(name, false)!, "let", scope);
          for (const member of members) if (member.initializer) visit(member.initializer);
        });
      case "TSModuleDeclaration":
        if (node.declare || !node.body) return;
        if (node.id.type === "Identifier") declare(node.id, "let").written = true;
        return visit(node.body);
      case "TSModuleBlock":
        return inFunction(node, "", BARRIERS.namespace, () => {
          scopes.set(node, scope);
          node.body.forEach(visitOne);
        });
      case "JSXElement":
      case "JSXFragment":
        referToFactories(node);
        return eachChild(node, visitOne);
      case "JSXOpeningElement": {
        let root: t.Node = node.name;
        while (root.type === "JSXMemberExpression") root = root.object;
        if (root.type === "JSXIdentifier" && root.name === "this") noteUse(scope.fn, "this");
        else if (root.type === "JSXIdentifier" && (root !== node.name || !/^[a-z]/.test(root.name)))
          refer(root, "read");
        return node.attributes.forEach(visitOne);
      }
      default:
        if (isWrapper(node)) visit(node.expression, name);
        else if (!isTypeOnly(node)) eachChild(node, visitOne);
    }
  }

  inFunction(program, "", BARRIERS.topLevel, (fn) => {
    fn.strict = program.sourceType === "module" || usesStrict(program);
    scopes.set(program, scope);
    program.body.forEach(visitOne);
  });

  for (const [node, member] of privateUses) {
    if (member.type === "ClassPrivateMethod" && member.kind === "method")
      privateMethods.set(node, functions.get(member)!);
  }
  const analysis: Analysis = {
    program: functions.get(program)!,
    argumentsUses: new Set(),
    functions,
    scopes,
    bindings,
    calls,
    iterations: new Map(),
    privateMethods,
    names,
    usesUsing,
  };
  for (const name of exportedNames) {
    const binding = analysis.program.scope.bindings.get(name);
    if (binding) binding.exported = true;
  }
  hoistBlockFunctions(blockFunctions);
  noteMerges(analysis);
  resolveReferences(analysis, references, dynamicScopes);
  for (const node of factoryUses) noteFactory(bindings.get(node));
  noteIterations(candidates, analysis);
  return analysis;
}
