// What the analysis knows about a file. Later passes read it and never change it.
import type * as t from "@babel/types";
import type { Barrier, Form } from "@effc/semantics";

export interface Scope {
  node: t.Node;
  parent: Scope | undefined;
  fn: FunctionInfo;
  bindings: Map<string, Binding>;
  /** Whether `var` stops here. */
  holdsVars: boolean;
  /** Whether one call of `fn` may enter it more than once. */
  inLoop: boolean;
  /** Whether a call inside it may suspend. */
  suspends: boolean;
}

export type BindingKind = "var" | "let" | "const" | "param" | "function" | "import" | "self" | "global";

export interface Binding {
  /** Its number among the variables of the file. */
  id: number;
  name: string;
  kind: BindingKind;
  scope: Scope;
  references: Reference[];
  /** Whether it may hold more than one value, after `undefined`. */
  written: boolean;
  /** What its one declaration gives it: an expression or a function declaration. */
  value: t.Node | undefined;
  /** References with a lower `order` may run before the declaration has. */
  readyAt: number;
  /** Visible to code outside the file. */
  exported: boolean;
  /** For a function in a block of sloppy code, the `var` that it is also assigned to. */
  alsoVar: Binding | undefined;
  /** For an import or a `require`: the module, and the export (`*` for the whole module). */
  from: { source: string; name: string } | undefined;
}

export interface Reference {
  node: t.Identifier | t.JSXIdentifier;
  scope: Scope;
  order: number;
  use: "read" | "write" | "call";
  /** For a write to the variable alone, the assignment or update. */
  by?: t.Node;
}

export type CallNode = t.CallExpression | t.OptionalCallExpression | t.TaggedTemplateExpression;

export type { Form };

export interface Call {
  node: CallNode;
  scope: Scope;
  inLoop: boolean;
  /** The form of effc that it calls. */
  form: Form | undefined;
  /** The function of this file that it is known to call. */
  target: FunctionInfo | undefined;
  /** Whether a control operation may be performed before it returns. */
  suspends: boolean;
}

/** A `for…of`, a spread, an array pattern or a `yield*` whose iterator may suspend. */
export interface Iteration {
  node: t.Node;
  scope: Scope;
}

/** A function, or code that runs like one: the program, a field's initialiser, a static block. */
export interface FunctionInfo {
  node: t.Node;
  parent: FunctionInfo | undefined;
  /** The function whose `this` it sees: itself, unless it is an arrow. */
  thisOwner: FunctionInfo;
  name: string;
  /** The parameters' scope; the body's is inside it. */
  scope: Scope;
  scopes: Scope[];
  calls: Call[];
  iterations: Iteration[];
  /** The variables of enclosing functions, and the globals, that it or a function inside it mentions. */
  free: Set<Binding>;
  /** The variable that it is the one value of. */
  binding: Binding | undefined;
  strict: boolean;
  /** What it takes from its `thisOwner`, itself or through arrows inside it. */
  uses: Set<"this" | "arguments" | "new.target" | "super">;
  /** Whether an arrow inside it uses its `this`. */
  lendsThis: boolean;
  /** Whether its `arguments` may be changed. */
  leaksArguments: boolean;
  awaits: boolean;
  /** Whether it has no function, `try` or private name in it, which even a direct form rewrites. */
  isFlat: boolean;
  /** Why it cannot have a twin, if it cannot. */
  barrier: Barrier | undefined;
  /** Whether its variables must stay as they are declared, which only a generator twin allows. */
  keepsScopes: boolean;
  /** Whether it has a variable or a label named `yield`, which a generator cannot. */
  namesYield: boolean;
  /** Called where it is written, and nowhere else. */
  immediate: boolean;
  /** The first call or iteration through which it may reach a control operation. */
  suspendsAt: Call | Iteration | undefined;
  /** Whether it is an async function whose calls a cancellation can reach. */
  isStoppable: boolean;
  /** Whether the linker found that it never meets a handler. */
  isAside: boolean;
  /** Whether it has a twin at all. */
  twinned: boolean;
  /** Whether it needs that twin even where the function around it runs in its direct form. */
  twinnedInDirect: boolean;
  /** Whether it may call itself through functions of this file. */
  recursive: boolean;
}

export interface Analysis {
  program: FunctionInfo;
  functions: Map<t.Node, FunctionInfo>;
  scopes: Map<t.Node, Scope>;
  /** For each identifier that declares or mentions a variable. */
  bindings: Map<t.Node, Binding>;
  /** The identifiers that mean an `arguments` object. */
  argumentsUses: Set<t.Node>;
  calls: Map<t.Node, Call>;
  iterations: Map<t.Node, Iteration>;
  /** The private method that each `x.#name` means. */
  privateMethods: Map<t.Node, FunctionInfo>;
  names: Set<string>;
  /** Whether a function has a `using` declaration. */
  usesUsing: boolean;
}
