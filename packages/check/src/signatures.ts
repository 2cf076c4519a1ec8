// What `--signatures` and an editor's hover show. Each function is called once more, with symbols for its parameters,
// so that its row says what it does for any caller: `map(xs, f)` performs `...f`.
import type TS from "typescript";
import { spanOf, type Span } from "./findings";
import { Arguments, callersOf, type Activation, type Entry } from "./flow/activations";
import type { Analysis } from "./flow/analysis";
import { cellOf } from "./flow/evaluate";
import { converge, probe } from "./flow/solve";
import { JUST_GIVEN, Symbolic, Thing, type Capability, type Closure, type Value } from "./flow/values";
import { Captures, cellsOf } from "./rules/captures";
import { pathToPerform } from "./rules/chains";
import type { Binding, FunctionCode } from "./syntax/ir";
import { isCallback } from "./syntax/nodes";
import { ts } from "./typescript";

export interface Signature {
  readonly name: string;
  readonly span: Span;
  /** Absent for a variable that is no function. */
  readonly parameters?: string[];
  /** `Log.log`; `...f` for whatever the callback `f` performs; `...f - Log` if Log is handled; `?` for the unknown. */
  readonly performs: string[];
  readonly captures: string[];
}

export function describe({ parameters, performs, captures }: Signature): string {
  const row = performs.length > 0 ? `performs ${performs.join(", ")}` : "is pure";
  return [parameters && row, captures.length > 0 && `captures ${captures.join(", ")}`].filter(Boolean).join("; ");
}

const parameterNames = ({ parameters }: FunctionCode): string[] =>
  parameters.map(({ target }, index) => (target.kind === "variable" ? target.binding.name : `arguments[${index}]`));

function encloses(outer: FunctionCode, code: FunctionCode | undefined): boolean {
  return code !== undefined && (code === outer || encloses(outer, code.parent));
}

export class Signatures {
  readonly #a: Analysis;
  readonly #probes = new Map<FunctionCode, Activation | undefined>();
  /** Taken before any probe of ours adds to the analysis. */
  readonly #holders = new Map<Value, Set<Capability>>();

  constructor(a: Analysis) {
    this.#a = a;
    const captures = new Captures(a);
    for (const capability of captures.capabilities) {
      for (const value of captures.holding(capability)) {
        this.#holders.set(value, (this.#holders.get(value) ?? new Set<Capability>()).add(capability));
      }
    }
  }

  /** Those of the named functions of `files`, of other closures that capture something, and of objects that do. */
  ofFiles(files: readonly TS.SourceFile[]): Signature[] {
    const codes = files.flatMap((file) => [...(this.#a.modules.get(file)?.code.functions.values() ?? [])]);
    const functions = codes.filter(
      (code) => code.kind !== "module" && (!isCallback(code) || this.#captured(code).length > 0),
    );
    const signatures = [...this.ofFunctions(functions), ...this.#ofVariables(new Set(codes))];
    const order = new Map(files.map((file, index) => [file, index]));
    return signatures.sort(
      ({ span: one }, { span: other }) => order.get(one.file)! - order.get(other.file)! || one.start - other.start,
    );
  }

  ofFunctions(codes: readonly FunctionCode[]): Signature[] {
    for (const code of codes) this.#probe(code);
    converge(this.#a);
    const unsure = this.#unsure();
    return codes.flatMap((code) => {
      const caller = this.#probes.get(code);
      if (!caller) return [];
      const entries = caller.row.filter(
        (entry) => !entry.unless && !entry.operation.isInternal && pathToPerform(entry.links),
      );
      const performs = new Set(entries.flatMap((entry) => this.#label(entry, code) ?? []));
      return {
        name: code.kind === "constructor" ? `new ${code.name ?? "(class)"}` : (code.name ?? "(closure)"),
        span: spanOf((code.node as TS.NamedDeclaration).name ?? code.node),
        parameters: parameterNames(code),
        performs: [
          ...[...performs].sort(
            (one, other) => +one.startsWith(".") - +other.startsWith(".") || (one < other ? -1 : 1),
          ),
          ...(unsure.has(caller) ? ["?"] : []),
        ],
        captures: this.#captured(code),
      };
    });
  }

  #label({ operation, capability, skips, minus, links }: Entry, code: FunctionCode): string | undefined {
    const { parameter, label } = operation;
    if (!parameter) {
      const via = capability?.name ? `${capability.name}.${operation.name}` : label;
      return skips > 0 ? `${via} (masked${skips > 1 ? ` ${skips} times` : ""})` : via;
    }
    if (!encloses(parameter.code, code)) return undefined;
    const { site } = pathToPerform(links)!.at(-1)!;
    const outer = ts.isCallExpression(site.parent) && site.parent.expression.getText().endsWith("perform");
    // `perform(cap.ask())` is one operation of a capability, and not a callback's whole row.
    if (outer) return label;
    return `...${label}${minus.map((name) => ` - ${name}`).join("")}`;
  }

  /** Inside a function that has been probed, the closure made by that probe knows its parameters by name. */
  #probe(code: FunctionCode): Activation | undefined {
    if (this.#probes.has(code)) return this.#probes.get(code);
    const a = this.#a;
    const outer = code.parent?.parent ? this.#probe(code.parent)?.calls[0]?.callee : undefined;
    const closures = a.closures.get(code) ?? [];
    const closure =
      closures.find((one) => this.#holders.has(one)) ?? closures.find(({ owner }) => owner === outer) ?? closures[0];
    const args = parameterNames(code).map((name, index) => [
      new Symbolic(code.parameters[index].rest ? `${name}[]` : name, code),
    ]);
    const caller = closure && probe(a, closure, this.#receiver(closure), new Arguments(args));
    a.drain();
    this.#probes.set(code, caller);
    return caller;
  }

  /** The object literal that a method is written in. */
  #receiver({ code: { node }, owner }: Closure): readonly Value[] {
    const literal = ts.isPropertyAssignment(node.parent) ? node.parent.parent : node.parent;
    const made = ts.isObjectLiteralExpression(literal) && owner.memo.get(`${literal.pos} ${literal.end} object`);
    return made instanceof Thing ? [made] : JUST_GIVEN;
  }

  /** The activations that reach a call or a request that we know nothing of. */
  #unsure(): Set<Activation> {
    const codes = new Set<FunctionCode | undefined>();
    for (const [site, { reason, activation }] of this.#a.gaps) {
      if ((reason === "call" || reason === "request") && !this.#a.sources.isLibrary(site.getSourceFile()))
        codes.add(activation.code);
    }
    const unsure = new Set(this.#a.activations.filter(({ code }) => code && codes.has(code)));
    for (const one of unsure)
      if (one.kind !== "probe" && one.kind !== "later") for (const caller of callersOf(one)) unsure.add(caller);
    return unsure;
  }

  #names(values: readonly Value[]): string[] {
    const capabilities = values.flatMap((value) => [...(this.#holders.get(value) ?? [])]);
    return [
      ...new Set(capabilities.map(({ name, effect }) => (name ? `${name}: ${effect.name}` : effect.name))),
    ].sort();
  }

  #captured(code: FunctionCode): string[] {
    const closures = this.#a.closures.get(code) ?? [];
    const captured = closures.flatMap(({ owner }) =>
      [...code.free].flatMap((binding) => cellOf(owner, binding).values),
    );
    return this.#names(captured);
  }

  #ofVariables(codes: Set<FunctionCode>): Signature[] {
    const held = new Map<Binding, Value[]>();
    for (const { code, variables } of this.#a.activations) {
      for (const binding of code && codes.has(code) ? code.bindings : []) {
        if (binding.named || !ts.isVariableDeclaration(binding.node)) continue;
        const values = variables[binding.slot]?.values.filter(
          (value) => this.#holders.has(value) && cellsOf(value).length > 0,
        );
        if (values?.length) held.set(binding, [...(held.get(binding) ?? []), ...values]);
      }
    }
    return [...held].map(([{ name, node }, values]) => ({
      name,
      span: spanOf(node),
      performs: [],
      captures: this.#names(values),
    }));
  }
}
