// The intermediate form. Each function that may suspend has one `Form` for each way in which it is written out. A form's
// body is structured JavaScript, in which a call that matters, a `perform`, a `handle` and a `resume` are explicit *sites*.
// All else is a leaf that passes do not look into. Passes know variables and functions by their bindings, never by name.
import type * as t from "@babel/types";
import type { WrittenHandler } from "../analyse/handlers";
import type { Analysis, Binding, FunctionInfo, Scope } from "../analyse/model";
import type { Resumption } from "../analyse/resumption";
import type * as b from "../ast/build";
import type { Names } from "../ast/names";
import type { Helpers } from "../helpers";

export interface Module {
  analysis: Analysis;
  names: Names;
  helpers: Helpers;
  /** A form comes after those that stand inside it. The top level is the last of those that were built. */
  forms: Form[];
  /** The output's top level, in which each form has its place. */
  top: t.BlockStatement;
  /** For each scope in which more forms can be declared, those that passes have put there. */
  homes: Map<Scope, Form[]>;
  regions: Region[];
  /** Why the `perform` at a node of the source looks its handler up, although a known handler is around it. */
  lookUps: Map<t.Node, string>;
}

/**
 * - `direct`: as it was written, for ordinary callers
 * - `frames`, `generator`: a twin, of either backend
 * - `async`: the twin of an async function, which is a second body inside that
 * - `yielding`: the same for a generator
 * - `passing`: a copy that takes its continuation as an argument
 */
export type FormKind = "direct" | "frames" | "generator" | "async" | "yielding" | "passing";

export interface Form {
  id: number;
  kind: FormKind;
  source: FunctionInfo;
  /** Its name in the output, unless it is the function as it was written. */
  name: string | undefined;
  /** The output shares these two, so they are changed in place. */
  params: b.Parameter[];
  block: t.BlockStatement;
  /** The compiler's own variables, which are yet to be declared. */
  locals: Set<string>;
  /** Whether it stands in no twin, and so is written out once. */
  isOutermost: boolean;
  /** For `frames` and `passing`, whose scopes are flattened into one. */
  variables?: Variables;
  /** Whether every site stands alone in a statement; see normalise/statements.ts. */
  isNormal: boolean;
  /** For `async`: the variable that holds its task. For `yielding`: that of its run. */
  task?: string;
  /** For the twin of a control clause that borrows its continuation: how it uses that, and what the runtime is told. */
  clause?: { resumption: Resumption; use: t.NumericLiteral };
  /** For a copy, what it is specialised to. */
  region?: Region;
}

export interface Variables {
  /** Those of the source, and among them the ones that start as `undefined` with nothing to assign that. */
  own: string[];
  hoisted: string[];
  /** The locals that a statement assigns before it reads them. */
  temps: Set<string>;
  cells: string[];
  /** The names under which closures hold the variables of one round of a loop. */
  rounds: Map<string, string>;
  /** Whether a block that was not flattened declares one of these names again. */
  areShadowed: boolean;
  /** What every frame holds even if no code reads it again, so that a debugger can show it. */
  kept: string[];
  usesThis: boolean;
  usesArguments: boolean;
  /** On the generator backend a frame may be resumed only once, whatever kind of twin saved it. */
  isSingle: boolean;
}

/** A site is a call expression, so that it keeps its place in the order of evaluation. Its arguments are its operands. */
export type Site<O extends Operation = Operation> = t.CallExpression & { site: O };
export type Operation = (CallOperation | PerformOperation | HandleOperation | ResumeOperation) & {
  /** In an async function: whether its value goes straight to an `await` or a `return`. */
  isAwaited?: boolean;
};

/** The operands are the function, the receiver if `via` is `method`, and the arguments. */
export interface CallOperation {
  kind: "call";
  /** Any function, any function with a receiver, the very form to be called, or a twin of the runtime. */
  via: "value" | "method" | "name" | "helper";
  /** The function, if it is known, and the variable that each argument is. */
  callee?: FunctionInfo;
  given?: (Binding | undefined)[];
  /** A copy of `callee` that is called in its place. */
  copy?: Form;
  /** The region whose wrapper `callee` is. The copy of its body is passed as one more argument. */
  hands?: Region;
}

/** The operands are `target.name`, `target`, and the arguments. */
export interface PerformOperation {
  kind: "perform";
  source: t.Node;
  name: string;
  /** The variable that the target is. */
  target: Binding | undefined;
  inLoop: boolean;
  evidence?: Evidence;
  /** The variables that remember the operation and its handler from one round of a loop to the next. */
  hoisted?: { maker: string; handler: string; temp: string };
}

/** The operands are `handle` itself and its three arguments. */
export interface HandleOperation {
  kind: "handle";
  /** What the source says of the handler, if it is known. */
  handler: WrittenHandler | undefined;
  region?: Region;
}

/** The operands are the continuation, and the answer if there is one. */
export interface ResumeOperation {
  kind: "resume";
}

/** Where a `perform` goes: `lift` handlers out from the region's own. */
export interface Evidence {
  lift: number;
  handler: WrittenHandler;
  /** `tail` is a control clause that resumes last, and `leaves` one that does not use its continuation. */
  clause: "plain" | "tail" | "abort" | "leaves" | "control";
  /** Whether the clause can run nobody else's code, and so need not be told that it is outside its handler. */
  isQuiet: boolean;
}

/**
 * The functions that run under one known handler. Each is copied where it stands, and gets the handler as its first
 * argument, so no name changes its meaning and nothing ties a function to the place of the `handle`.
 */
export interface Region {
  handler: WrittenHandler;
  site: Site<HandleOperation>;
  /** The kind of form that the copies have. */
  kind: "direct" | "passing";
  /** The forms to copy, the body's first. */
  members: Form[];
  evidence: Map<t.Node, Evidence>;
  /** The copies of the members, and for `passing` those of the control clauses. */
  copies: Map<FunctionInfo, Form>;
  clauses: Map<string, Form>;
  /** The operations whose clause may keep its continuation, but never suspends, and so is called as it was written. */
  keepers: Set<string>;
  /** For `passing`: the calls that a continuation may be waiting for. Its site id is a place in this list. */
  waits: t.Node[];
}

/** An identifier, with what is known of its variable. */
export type Stable = t.Identifier & {
  binding?: number;
  /** No call can change its value, so it need not be copied before one. */
  stable?: boolean;
  /** No other function assigns it, so only the expression that it stands in can. */
  own?: boolean;
  /** Once it holds anything but `undefined`, it keeps it. */
  settles?: boolean;
  /** One of the compiler's, which a statement assigns once. */
  temp?: boolean;
};

/** A `for…of` of a CPS twin that has sites in it, and whose iterator may suspend too. */
export type DrivingLoop = t.ForOfStatement & { drives?: boolean };

/** Stands first in a scope, where the forms of its entry in `homes` are to be declared. */
export type HomeMark = t.EmptyStatement & { home?: Scope };

export type Pass = (module: Module) => Module;
