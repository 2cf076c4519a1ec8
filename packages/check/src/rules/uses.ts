// Where a variable's value is used up. It is followed through constants, parameters and closures, which hold exactly
// that value, and not through objects or queues, where one abstract value stands for many.
import type TS from "typescript";
import { Frame, type Activation } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import type { Binding, FunctionCode } from "../syntax/ir";
import { inner, outer } from "../syntax/nodes";
import { mayFollow } from "../syntax/order";
import { ts } from "../typescript";

export interface Use {
  readonly site: TS.Node;
  /** A built-in may call it many times. */
  readonly repeats?: boolean;
}

/** The uses of one variable within one activation. */
export interface Uses {
  readonly activation: Activation;
  readonly binding: Binding;
  readonly list: readonly Use[];
}

/** A function is used up by a call. An affine value is used up by anything but a look at it. */
export type Kind = "function" | "affine";

const FUNCTION_METHODS = new Set(["throw", "discard", "call", "apply"]);

export class UseFinder {
  /** One item for each activation that the value reaches. */
  readonly found: Uses[] = [];
  readonly #a: Analysis;
  readonly #known = new Map<Activation, Map<Binding, Use[]>>();

  constructor(a: Analysis) {
    this.#a = a;
  }

  /** With a `property`, the value that we follow is that property of the variable. */
  ofVariable(activation: Activation, binding: Binding, kind: Kind, property?: string): Use[] {
    if (!this.#known.has(activation)) this.#known.set(activation, new Map());
    const known = this.#known.get(activation)!;
    if (!known.has(binding)) {
      known.set(binding, []);
      const reads =
        property === undefined
          ? binding.reads
          : binding.reads.flatMap(({ node, from }) => {
              const { parent } = outer(node);
              return ts.isPropertyAccessExpression(parent) && parent.name.text === property
                ? [{ node: parent, from }]
                : [];
            });
      known.set(binding, this.#within(activation, binding, reads, kind));
    }
    return known.get(binding)!;
  }

  #within(activation: Activation, binding: Binding, reads: Binding["reads"], kind: Kind): Use[] {
    const list: Use[] = [];
    const nested = new Map<FunctionCode, Binding["reads"]>();
    for (const read of reads) {
      if (read.from === activation.code) {
        list.push(...this.#at(activation, read.node, kind));
        continue;
      }
      let child = read.from;
      while (child.parent !== activation.code) child = child.parent!;
      nested.set(child, [...(nested.get(child) ?? []), read]);
    }
    // A closure that uses the value up is itself used up by a call.
    for (const [code, inside] of nested) {
      const closure = this.#a.closures.get(code)?.find(({ owner }) => owner === activation);
      const uses = (closure?.activations ?? []).flatMap((one) => this.#within(one, binding, inside, kind));
      if (uses.some(({ site }) => !isGuarded(site, code))) list.push(...this.#at(activation, code.node, "function"));
    }
    const distinct = list.filter((use, index) => list.findIndex(({ site }) => site === use.site) === index);
    this.found.push({ activation, binding, list: distinct });
    return distinct;
  }

  #alias(activation: Activation, declaration: TS.Node, kind: Kind): Use[] {
    const binding = activation.code!.bindings.find(({ node, name }) => node === declaration && name !== "this");
    return binding?.writes.length === 0 ? this.ofVariable(activation, binding, kind) : [];
  }

  /** The uses that the expression `node` comes to, by where it stands. */
  #at(activation: Activation, node: TS.Node, kind: Kind): Use[] {
    if (ts.isFunctionDeclaration(node)) return this.#alias(activation, node, kind);
    const whole = outer(node);
    const { parent } = whole;
    if (ts.isVariableDeclaration(parent)) return this.#alias(activation, parent, kind);
    if (ts.isCallOrNewExpression(parent)) {
      if (parent.expression === whole) return [{ site: parent }];
      const passed = this.#passed(activation, parent, parent.arguments!.indexOf(whole as TS.Expression), kind);
      return kind === "affine" ? [{ site: whole }] : passed;
    }
    if (ts.isPropertyAccessExpression(parent)) {
      const call = outer(parent).parent;
      if (kind === "affine")
        return ts.isCallExpression(call) && inner(call.expression) === parent ? [{ site: call }] : [];
      return FUNCTION_METHODS.has(parent.name.text) ? this.#at(activation, parent, kind) : [];
    }
    if (ts.isConditionalExpression(parent)) return parent.condition === whole ? [] : this.#at(activation, parent, kind);
    if (kind === "function") return [];
    const assigned = ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    const handsOn =
      assigned ||
      ts.isReturnStatement(parent) ||
      ts.isArrowFunction(parent) ||
      ts.isArrayLiteralExpression(parent) ||
      ts.isPropertyAssignment(parent) ||
      ts.isYieldExpression(parent) ||
      ts.isShorthandPropertyAssignment(parent) ||
      ts.isForOfStatement(parent) ||
      ts.isSpreadElement(parent);
    return handsOn ? [{ site: whole }] : [];
  }

  #passed(activation: Activation, site: TS.CallExpression | TS.NewExpression, index: number, kind: Kind): Use[] {
    const written = inner(site.arguments![index]);
    const isWritten = ({ node, name }: FunctionCode): boolean => node === written || name === written.getText();
    const later = [...activation.memo.values()].filter((one) => (one as Activation).kind === "later") as Activation[];
    const edges = [activation, ...later].flatMap(({ calls }) => calls).filter(({ call }) => call.site === site);
    const resumption = this.#a.resumptions.get(activation)?.get(site);
    let used = resumption?.callback === true;
    let repeats = used && resumption!.repeats;
    for (const { call, callee } of edges) {
      if (callee instanceof Frame) used ||= index === 1;
      else if (call.callback) {
        // Only a callback, and not an argument that is passed on to one.
        const calledBack = callee.code !== undefined && isWritten(callee.code);
        used ||= calledBack;
        repeats ||= calledBack && call.repeats;
      } else {
        const { target, rest } = callee.code?.parameters[index] ?? {};
        const followed = target?.kind === "variable" && !rest && target.binding.writes.length === 0;
        if (followed && this.ofVariable(callee, target.binding, kind).length > 0) used = true;
      }
    }
    return used ? [{ site, repeats }] : [];
  }
}

/** Is `site` behind a flag that its function sets, as in `if (done) return; done = true`? */
export function isGuarded(site: TS.Node, code: FunctionCode): boolean {
  const flags: string[] = [];
  const conditions: string[] = [];
  const visit = (node: TS.Node): void => {
    if (ts.isIfStatement(node) && node.expression.end <= site.pos) conditions.push(node.expression.getText());
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      if (/^(?:true|false)$/.test(node.right.getText())) flags.push(node.left.getText());
    }
    if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  ts.forEachChild(code.node, visit);
  return conditions.some((condition) => condition.split(/[^\w$.#]+/).some((word) => flags.includes(word)));
}

/** A use that may come after another, or after itself. */
export function secondUse({ activation, binding, list }: Uses): [first: Use, second: Use] | undefined {
  for (const first of list) {
    for (const second of list) {
      const again = (first === second && first.repeats) || mayFollow(first.site, second.site, binding.node);
      if (again && !isGuarded(second.site, activation.code!)) return [first, second];
    }
  }
  return undefined;
}
