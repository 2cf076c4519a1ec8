// The state of one file's rewriting. The passes look at the tree as it was written and only queue their edits, so
// none of them has to know what another has done.
import type { Binding, NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import type { Program } from "../facts";
import type { Origin, Package } from "../graph";

/** A place that cannot be made safe. */
export class Unsupported extends Error {
  constructor(
    message: string,
    readonly wayOut: string,
    readonly node: t.Node,
  ) {
    super(message);
  }
}

export interface Imported {
  origin: Origin;
  specifier: string;
  /** The export that it names; `*` for the whole module. */
  name: string | undefined;
}

export type Helper =
  | "WATCHED"
  | "watched"
  | "writable"
  | "refuseShared"
  | "overridable"
  | "readPrivate"
  | "privateTarget"
  | "across"
  | "open";

export class SourceFile {
  readonly own: Package;
  readonly isModule: boolean;
  readonly imported = new Map<Binding, Imported>();
  /** The packages that it imports, and those of them that a function mentions. */
  readonly uses: Package[] = [];
  readonly mentioned = new Set<Package>();
  /** Whether it may load a module that a bundler does not see. */
  loadsAtRunTime = false;
  /** Indexes of the packages whose exports it exports again. */
  readonly reexported = new Set<number>();
  readonly helpers = new Map<Helper, string>();
  readonly guardName: string;
  /** Statements for the start of the file and for its end. */
  readonly opening: t.Statement[] = [];
  readonly closing: t.Statement[] = [];
  readonly #edits: (() => void)[] = [];
  readonly #lastEdits: (() => void)[] = [];
  readonly #temporaries = new Map<t.Node, string>();

  constructor(
    readonly path: NodePath<t.Program>,
    readonly filename: string,
    readonly program: Program,
  ) {
    this.own = program.graph.packageOf(filename);
    this.isModule = path.node.sourceType === "module";
    this.guardName = this.fresh("guard");
  }

  get isMain(): boolean {
    return this.own.kind === "main";
  }

  fresh(hint: string): string {
    return this.path.scope.generateUid(hint);
  }

  /** `origin`, if that is another package. */
  other(origin: Origin | undefined): Package | undefined {
    return typeof origin === "object" && origin.name !== this.own.name ? origin : undefined;
  }

  indexOf(used: Package): number {
    if (!this.uses.includes(used)) this.uses.push(used);
    return this.uses.indexOf(used);
  }

  importOf(path: NodePath): Imported | undefined {
    const binding = path.isIdentifier() || path.isJSXIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
    return binding && this.imported.get(binding);
  }

  helper(name: Helper): t.Identifier {
    if (!this.helpers.has(name)) this.helpers.set(name, this.fresh(name));
    return t.identifier(this.helpers.get(name)!);
  }

  /** A call of a method of the file's `Guard`. In a cycle of ES modules it may be needed before the file has run. */
  guard(method: string, ...args: (t.Node | number)[]): t.CallExpression {
    const name = t.identifier(this.guardName);
    const callee = t.memberExpression(this.isModule ? t.callExpression(name, []) : name, t.identifier(method));
    return t.callExpression(
      callee,
      args.map((arg) => (typeof arg === "number" ? t.numericLiteral(arg) : (arg as t.Expression))),
    );
  }

  /** Queues the replacement of whatever will be at `path` by `make` of it. */
  wrap(path: NodePath, make: (node: t.Expression) => t.Expression): void {
    const { parent, key, node: written } = path;
    const container = path.container as unknown as Record<string | number, t.Expression>;
    this.#edits.push(() => {
      container[key!] = Object.assign(make(container[key!]), { loc: written.loc });
      if (parent.type === "ObjectProperty" && parent.shorthand)
        Object.assign(parent, { shorthand: false, extra: undefined });
    });
  }

  /** Queues an edit for after all those of `wrap`. One that moves a node's children has to wait for theirs. */
  last(edit: () => void): void {
    this.#lastEdits.push(edit);
  }

  /** Makes the node at `path` into another, which takes over its children, wherever it has been moved by then. */
  wrapLast({ node }: NodePath, make: () => t.Expression): void {
    this.last(() => {
      const made = make();
      for (const key of Object.keys(t.NODE_FIELDS[node.type])) Reflect.deleteProperty(node, key);
      Object.assign(node, made);
    });
  }

  /** A variable of the function around `path`, for a value that is used at once. Parameters and fields have none. */
  temporary(path: NodePath): (() => t.Identifier) | undefined {
    const part = path.find(({ parentPath: up }) => !!up && (up.isFunction() || up.isClassBody() || up.isProgram()))!;
    const block = part.parentPath!.isProgram()
      ? part.parent
      : part.key === "body" && part.isBlockStatement()
        ? part.node
        : undefined;
    if (!block) return undefined;
    return () => {
      if (!this.#temporaries.has(block)) this.#temporaries.set(block, this.fresh("target"));
      return t.identifier(this.#temporaries.get(block)!);
    };
  }

  applyEdits(): void {
    for (const edit of this.#edits) edit();
    for (const edit of this.#lastEdits) edit();
    for (const [block, name] of this.#temporaries) {
      (block as t.BlockStatement).body.unshift(
        t.variableDeclaration("var", [t.variableDeclarator(t.identifier(name))]),
      );
    }
  }
}
