// The checker's view of a program: only how values move and what is called. A body is a flat list of expressions;
// branches and loops are gone, and the rules that need order ask the syntax tree (see order.ts).
import type TS from "typescript";
import type { Tags } from "./tags";

export interface Binding {
  readonly name: string;
  readonly owner: FunctionCode;
  readonly slot: number;
  readonly node: TS.Node;
  readonly reads: { node: TS.Node; from: FunctionCode }[];
  /** Assignments after the declaration. */
  readonly writes: { node: TS.Node; from: FunctionCode }[];
  parameter?: boolean;
  /** For a parameter that is a bare name with no default: its position. */
  position?: number;
  /** Names a function or an import, so that a call through it is an ordinary call and not a callback. */
  named?: boolean;
  /** The text of a constant that is a literal, for use as a property key. */
  literal?: string;
}

export interface Parameter {
  readonly node?: TS.ParameterDeclaration;
  readonly target: Pattern;
  readonly fallback?: Expression;
  readonly rest: boolean;
  /** Annotated as a number, string or boolean. */
  readonly primitive: boolean;
}

export interface FunctionCode {
  readonly id: number;
  readonly kind: "module" | "function" | "arrow" | "method" | "getter" | "setter" | "constructor" | "static block";
  readonly node: TS.Node;
  readonly parent: FunctionCode | undefined;
  readonly name: string | undefined;
  readonly async: boolean;
  readonly generator: boolean;
  readonly tags: Tags;
  readonly parameters: Parameter[];
  readonly body: Expression[];
  readonly bindings: Binding[];
  /** Variables of enclosing functions that this one, or one inside it, mentions. */
  readonly free: Set<Binding>;
  /** The same for the variables of its module. */
  readonly shared: Set<Binding>;
  /** Where the body can first have awaited. */
  firstAwait: number;
  self?: Binding;
  arguments?: Binding;
}

export interface ModuleCode {
  readonly file: TS.SourceFile;
  readonly main: FunctionCode;
  readonly functions: Map<TS.Node, FunctionCode>;
  readonly scope: ReadonlyMap<string, Binding>;
  readonly imports: { specifier: string; node: TS.Node }[];
  /** Names that no scope of the file declares. */
  readonly globals: TS.Identifier[];
  readonly esm: boolean;
}

/** A property name, or the expression that computes one. */
export type Key = string | Expression;

export interface Item {
  readonly value: Expression;
  readonly spread: boolean;
  /** Written as `true` or `false`. */
  readonly flag?: boolean;
}

export type Member =
  | { kind: "value" | "getter" | "setter"; key: Key; value: Expression }
  | { kind: "spread"; value: Expression; node: TS.Node; overridden: Set<string> };

export type Expression =
  | { kind: "nothing" | "data" | "unknown" | "multi" | "exports" | "module" }
  | { kind: "variable"; binding: Binding }
  | { kind: "global"; name: string }
  | { kind: "ambient"; name: string; node: TS.Node }
  | { kind: "import"; specifier: string; name?: string; node: TS.Node }
  | { kind: "exportAll"; from: Expression }
  | { kind: "function"; code: FunctionCode }
  | { kind: "class"; code: FunctionCode; parent?: Expression; methods: Member[]; statics: Member[] }
  | { kind: "object"; members: Member[]; node: TS.Node }
  | { kind: "element"; type: Expression; props: Expression; node: TS.Node }
  | { kind: "array"; items: Item[]; node: TS.Node }
  | { kind: "get"; object: Expression; key: Key; node: TS.Node }
  | { kind: "call"; callee: Expression; self?: Expression; items: Item[]; node: TS.Node; barrier?: string }
  | { kind: "new"; callee: Expression; items: Item[]; node: TS.Node }
  | { kind: "method"; object: Expression; key: Key; items: Item[]; node: TS.Node }
  | { kind: "assign"; target: Pattern; value: Expression }
  /** Skips `value`, or the next `count` expressions of the body, if a parameter was given the opposite of `is`. */
  | { kind: "when"; binding: Binding; is: boolean; value: Expression; count: number }
  | { kind: "either"; parts: Expression[] }
  | { kind: "sequence"; parts: Expression[] }
  | { kind: "await" | "promise" | "yield" | "return" | "throw"; value: Expression; node: TS.Node }
  | { kind: "iterate" | "coerce" | "dispose"; value: Expression; node: TS.Node };

export interface Part {
  readonly key: Key;
  readonly target: Pattern;
  readonly fallback?: Expression;
  readonly node: TS.Node;
}

export type Pattern =
  | { kind: "ignore" }
  | { kind: "variable"; binding: Binding; store?: TS.Node }
  | { kind: "property"; object: Expression; key: Key; node: TS.Node }
  | { kind: "object" | "array"; parts: Part[]; rest?: Pattern; node: TS.Node };

/** An object whose `tag` is written as a literal has a hidden property: this, and then that text. */
export const TAG = "\0tag ";

export const NOTHING: Expression = { kind: "nothing" };
export const DATA: Expression = { kind: "data" };
export const IGNORE: Pattern = { kind: "ignore" };

export const variable = (binding: Binding): Expression => ({ kind: "variable", binding });
export const assign = (target: Pattern, value: Expression): Expression => ({ kind: "assign", target, value });
export const initialise = (binding: Binding, value: Expression): Expression =>
  assign({ kind: "variable", binding }, value);

/** Evaluates every part and gives the last one's value. */
export function sequence(...parts: Expression[]): Expression {
  const kept = parts.filter((part, index) => index === parts.length - 1 || !isInert(part));
  return kept.length === 1 ? kept[0] : { kind: "sequence", parts: kept };
}

export const isInert = ({ kind }: Expression): boolean =>
  kind === "nothing" || kind === "data" || kind === "variable" || kind === "global";
