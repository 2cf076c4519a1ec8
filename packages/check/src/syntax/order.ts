// What can run after what, within one call of a function. Conditions are not evaluated, but branches exclude each
// other and `return`, `throw`, `break` and `continue` are followed.
import type TS from "typescript";
import { ts } from "../typescript";
import { ancestry, contains } from "./nodes";

/** The ways in which control leaves a statement: "next", "exit", "throw", "break", "continue label"… */
type Exits = Set<string>;
type Range = [start: number, end: number];

function labelsOf(loop: TS.Node): string[] {
  return ts.isLabeledStatement(loop.parent) ? [loop.parent.label.text, ...labelsOf(loop.parent)] : [];
}

const isEndless = (node: TS.IterationStatement): boolean =>
  ts.isForStatement(node) ? !node.condition : (node as TS.WhileStatement).expression.kind === ts.SyntaxKind.TrueKeyword;

/** Turns the exits of a loop's body into the loop's own, and says whether it can go round again. */
function leaveLoop(loop: TS.IterationStatement, exits: Exits): boolean {
  const rounds = ["next", "continue", ...labelsOf(loop).map((label) => `continue ${label}`)];
  const repeats = rounds.filter((exit) => exits.delete(exit)).length > 0;
  if (exits.delete("break") || (repeats && !isEndless(loop))) exits.add("next");
  return repeats;
}

/** Continues through `statements` while control gets there; `stops` marks those at which we lose interest. */
function runThrough(statements: readonly TS.Node[], exits: Exits, stops?: Stops, reached?: Range[]): Exits {
  for (const statement of statements) {
    if (!exits.delete("next")) break;
    reached?.push([statement.pos, statement.end]);
    for (const exit of exitsOf(statement, stops)) exits.add(exit);
  }
  return exits;
}

type Stops = (node: TS.Node) => boolean;

function exitsOf(node: TS.Node | undefined, stops?: Stops): Exits {
  if (!node) return new Set(["next"]);
  if (ts.isBlock(node)) return runThrough(node.statements, new Set(["next"]), stops);
  if (ts.isIfStatement(node)) {
    if (stops?.(node.expression)) return new Set();
    return new Set([...exitsOf(node.thenStatement, stops), ...exitsOf(node.elseStatement, stops)]);
  }
  if (ts.isSwitchStatement(node)) {
    const { clauses } = node.caseBlock;
    const exits: Exits = new Set();
    for (const clause of clauses) runThrough(clause.statements, exits.add("next"), stops);
    if (exits.delete("break") || (!stops && !clauses.some(ts.isDefaultClause))) exits.add("next");
    return exits;
  }
  if (stops?.(node)) return new Set();
  if (ts.isReturnStatement(node)) return new Set(["exit"]);
  if (ts.isThrowStatement(node)) return new Set(["throw"]);
  if (ts.isBreakOrContinueStatement(node)) {
    return new Set([(ts.isBreakStatement(node) ? "break" : "continue") + (node.label ? ` ${node.label.text}` : "")]);
  }
  if (ts.isTryStatement(node)) {
    const exits = exitsOf(node.tryBlock);
    if (node.catchClause) {
      exits.delete("throw");
      for (const exit of exitsOf(node.catchClause.block)) exits.add(exit);
    }
    return exits;
  }
  if (ts.isLabeledStatement(node)) {
    const exits = exitsOf(node.statement);
    return exits.delete(`break ${node.label.text}`) ? exits.add("next") : exits;
  }
  if (!ts.isIterationStatement(node, false)) return new Set(["next"]);
  const exits = exitsOf(node.statement);
  leaveLoop(node, exits);
  return isEndless(node) ? exits : exits.add("next");
}

/** Can a call of the function with this body end without running any of `nodes`? */
export function canAvoid(body: TS.Node, nodes: readonly TS.Node[]): boolean {
  const stops: Stops = (node) => nodes.some((one) => contains(node, one) && !isOneSided(one, node));
  const isOneSided = (one: TS.Node, whole: TS.Node): boolean =>
    [...ancestry(one)].some(
      ([child, parent]) =>
        contains(whole, parent) &&
        ts.isConditionalExpression(parent) &&
        child !== parent.condition &&
        !nodes.some((other) => contains(child === parent.whenTrue ? parent.whenFalse : parent.whenTrue, other)),
    );
  return exitsOf(body, stops).size > 0;
}

function rangesAfter(site: TS.Node, declaration: TS.Node | undefined): Range[] {
  const reached: Range[] = [];
  const exits: Exits = new Set(["next"]);
  const enter = (node: TS.Node | undefined): void => {
    if (node) reached.push([node.pos, node.end]);
    for (const exit of exitsOf(node)) exits.add(exit);
  };
  for (const [child, parent] of ancestry(site)) {
    const statements: readonly TS.Node[] | undefined = (parent as TS.Block).statements;
    if (statements) runThrough(statements.slice(statements.indexOf(child) + 1), exits, undefined, reached);
    else if (ts.isCaseBlock(parent)) {
      const later = parent.clauses.slice(parent.clauses.indexOf(child as TS.CaseClause) + 1);
      runThrough(
        later.flatMap((clause) => [...clause.statements]),
        exits,
        undefined,
        reached,
      );
      if (exits.delete("break")) exits.add("next");
    } else if (ts.isIfStatement(parent)) {
      if (child === parent.expression && exits.delete("next"))
        [parent.thenStatement, parent.elseStatement].forEach(enter);
    } else if (ts.isConditionalExpression(parent) && child === parent.whenTrue) continue;
    else if (ts.isIterationStatement(parent, false)) {
      const { initializer, expression } = parent as TS.ForOfStatement;
      const isEach = ts.isForOfStatement(parent) || ts.isForInStatement(parent);
      if (child === (isEach ? expression : initializer)) reached.push([child.end, parent.end]);
      else if (leaveLoop(parent, exits) || child !== parent.statement) {
        // Each round has its own variables, so going round again says nothing about this round's.
        const fresh = declaration && contains(parent, declaration);
        if (!fresh) reached.push([(isEach ? expression : initializer)?.end ?? parent.pos, parent.end]);
        else if (child !== parent.statement) reached.push([parent.statement.pos, parent.end]);
        if (child !== parent.statement) exits.add("next");
      }
    } else if (ts.isTryStatement(parent)) {
      if (child === parent.tryBlock && parent.catchClause) {
        exits.delete("throw");
        enter(parent.catchClause.block);
      }
      const { finallyBlock } = parent;
      if (finallyBlock && child !== finallyBlock) reached.push([finallyBlock.pos, finallyBlock.end]);
    } else if (ts.isLabeledStatement(parent)) {
      if (exits.delete(`break ${parent.label.text}`)) exits.add("next");
    } else if (ts.isReturnStatement(parent) || ts.isThrowStatement(parent)) {
      exits.delete("next");
      exits.add("exit");
    } else if (exits.has("next")) reached.push([child.end, parent.end]);
  }
  return reached;
}

const ranges = new WeakMap<TS.Node, Range[]>();

/**
 * Can `second` run after `first`, in the same call? With a `declaration`, only while its variable is the same one.
 * A node follows itself if it is in a loop.
 */
export function mayFollow(first: TS.Node, second: TS.Node, declaration?: TS.Node): boolean {
  if (first !== second && contains(second, first)) return true;
  let after = declaration ? rangesAfter(first, declaration) : ranges.get(first);
  if (!after) ranges.set(first, (after = rangesAfter(first, undefined)));
  return after.some(([start, end]) => start <= second.pos && second.end <= end);
}

/** Does every call of its function get to `site`, unless it throws? */
export function alwaysRuns(site: TS.Node): boolean {
  return [...ancestry(site)].every(([child, parent]) => {
    if (ts.isBlock(parent)) {
      const before = runThrough(
        parent.statements.slice(0, parent.statements.indexOf(child as TS.Statement)),
        new Set(["next"]),
      );
      return !before.has("exit");
    }
    if (ts.isBinaryExpression(parent))
      return child === parent.left || !/^(?:&&|\|\||\?\?)/.test(parent.operatorToken.getText());
    if (ts.isIfStatement(parent)) return child === parent.expression;
    if (ts.isConditionalExpression(parent)) return child === parent.condition;
    if (ts.isIterationStatement(parent, false)) return isEndless(parent);
    return (
      !ts.isCaseBlock(parent) && !ts.isCatchClause(parent) && !ts.isOptionalChain(parent) && !ts.isParameter(parent)
    );
  });
}

/** The `finally` block, `using` declaration or `catch` that ends in `throw` which an abort at `site` would run. */
export function pendingCleanup(site: TS.Node): TS.Node | undefined {
  for (const [child, parent] of ancestry(site)) {
    const catcher = ts.isTryStatement(parent) && child === parent.tryBlock ? parent.catchClause : undefined;
    if (catcher?.block.statements.at(-1)?.kind === ts.SyntaxKind.ThrowStatement) return catcher;
    if (ts.isTryStatement(parent) && parent.finallyBlock && child !== parent.finallyBlock) return parent.finallyBlock;
    const using =
      ts.isBlock(parent) &&
      parent.statements.find(
        (statement) =>
          statement.end <= child.pos &&
          ts.isVariableStatement(statement) &&
          statement.declarationList.flags & ts.NodeFlags.Using,
      );
    if (using) return using;
  }
  return undefined;
}
