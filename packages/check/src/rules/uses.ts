// Where a variable's value is used up. It is followed through constants, parameters, closures and fields that never
// change, which hold exactly that value, and not through queues, where one abstract value stands for many.
import type TS from "typescript";
import { Frame, type Activation } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import type { Binding, FunctionCode } from "../syntax/ir";
import { inner, outer } from "../syntax/nodes";
import { alwaysRuns, mayFollow } from "../syntax/order";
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
  readonly path: Path;
  readonly list: readonly Use[];
}

/** A function is used up by a call. An affine value is used up by anything but a look at it. */
export type Kind = "function" | "affine";

/** The properties that lead from a variable's value to the value that we follow. */
export type Path = readonly string[];

const FUNCTION_METHODS = new Set(["throw", "discard", "call", "apply"]);

export class UseFinder {
  /** One item for each activation that the value reaches. */
  readonly found: Uses[] = [];
  readonly #a: Analysis;
  readonly #known = new Map<Activation, Map<string, Use[]>>();

  constructor(a: Analysis) {
    this.#a = a;
  }

  ofVariable(activation: Activation, binding: Binding, kind: Kind, path: Path = []): Use[] {
    if (!this.#known.has(activation)) this.#known.set(activation, new Map());
    const known = this.#known.get(activation)!;
    const key = `${binding.slot} ${path}`;
    if (!known.has(key)) {
      known.set(key, []);
      known.set(key, this.#within(activation, binding, binding.reads, kind, path));
    }
    return known.get(key)!;
  }

  #within(activation: Activation, binding: Binding, reads: Binding["reads"], kind: Kind, path: Path): Use[] {
    const list: Use[] = [];
    const nested = new Map<FunctionCode, Binding["reads"]>();
    for (const read of reads) {
      if (read.from === activation.code) {
        list.push(...this.#along(activation, read.node, kind, path));
        continue;
      }
      let child = read.from;
      while (child.parent !== activation.code) child = child.parent!;
      nested.set(child, [...(nested.get(child) ?? []), read]);
    }
    // A closure that uses the value up is itself used up by a call.
    for (const [code, inside] of nested) {
      const closure = this.#a.closures.get(code)?.find(({ owner }) => owner === activation);
      const uses = (closure?.activations ?? []).flatMap((one) => this.#within(one, binding, inside, kind, path));
      if (uses.some(({ site }) => !isGuarded(site, code))) list.push(...this.#at(activation, code.node, "function"));
    }
    const distinct = list.filter((use, index) => list.findIndex(({ site }) => site === use.site) === index);
    this.found.push({ activation, binding, path, list: distinct });
    return distinct;
  }

  #alias(activation: Activation, declaration: TS.Node, kind: Kind, path: Path = []): Use[] {
    const binding = activation.code!.bindings.find(({ node, name }) => node === declaration && name !== "this");
    return binding?.writes.length === 0 ? this.ofVariable(activation, binding, kind, path) : [];
  }

  /** The uses of what lies at `path` in the object that the expression `node` gives. */
  #along(activation: Activation, node: TS.Node, kind: Kind, path: Path): Use[] {
    if (path.length === 0) return this.#at(activation, node, kind);
    const whole = outer(node);
    const { parent } = whole;
    const [first, ...rest] = path;
    if (ts.isVariableDeclaration(parent)) {
      if (!ts.isObjectBindingPattern(parent.name)) return this.#alias(activation, parent, kind, path);
      return parent.name.elements
        .filter((element) => (element.propertyName ?? element.name).getText() === first)
        .flatMap((element) => this.#alias(activation, element, kind, rest));
    }
    if (ts.isPropertyAccessExpression(parent)) {
      if (parent.name.text === first) return this.#along(activation, parent, kind, rest);
      const call = outer(parent).parent;
      const isMethod = ts.isCallExpression(call) && inner(call.expression) === parent;
      return isMethod ? this.#lent(activation, call, kind, path, ({ self }) => self) : [];
    }
    if (!ts.isCallExpression(parent)) return [];
    return this.#lent(activation, parent, kind, path, ({ parameters }) => {
      const { target, rest: isRest } = parameters[parent.arguments.indexOf(whole as TS.Expression)] ?? {};
      return target?.kind === "variable" && !isRest ? target.binding : undefined;
    });
  }

  /** An object may know whether it has been used, so a call that is given one counts only if it always uses it. */
  #lent(
    activation: Activation,
    site: TS.Node,
    kind: Kind,
    path: Path,
    receiver: (code: FunctionCode) => Binding | undefined,
  ): Use[] {
    const edges = activation.calls.filter(({ call }) => call.site === site && !call.callback);
    const uses = edges.every(({ callee }) => {
      const binding = callee.code && receiver(callee.code);
      if (binding?.writes.length !== 0) return false;
      return this.ofVariable(callee, binding, kind, path).some((use) => isSure(use.site, callee.code!));
    });
    return uses && edges.length > 0 ? [{ site }] : [];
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

/** Does every call of `code` get to `site`, whatever calls came before? */
export const isSure = (site: TS.Node, code: FunctionCode): boolean => alwaysRuns(site) && !isGuarded(site, code);

/** Is `site` behind a flag that its function sets, as in `if (done) return; done = true`? */
function isGuarded(site: TS.Node, code: FunctionCode): boolean {
  const flags: string[] = [];
  const conditions: string[] = [];
  const visit = (node: TS.Node): void => {
    if (ts.isIfStatement(node) && node.expression.end <= site.pos) conditions.push(node.expression.getText());
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      if (/^(?:true|false|["'].*)$/.test(node.right.getText())) flags.push(node.left.getText());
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
