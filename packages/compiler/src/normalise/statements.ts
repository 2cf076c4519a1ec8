// Takes the body of a twin, whose variables are already declared at its top. Gives its normal form, which is still
// JavaScript. A statement with no site in it stays as it is. The others are only:
//
//   site;   x = site;   return site;   if   switch   label: { }   label: for (;;) { }   try { } catch (x) { }
//
// Every jump out of a statement names its label, and `finally` is gone: each way out of a `try` notes where it was
// going, runs the finaliser once, and goes on.
import type * as t from "@babel/types";
import * as b from "../ast/build";
import { contains, isFunction, isLoop, mapChildren } from "../ast/walk";
import type { Helper } from "../helpers";
import type { DrivingLoop } from "../ir/model";
import { helperSite } from "../ir/sites";
import { deliver, type Destination, discard, endsInSites, evaluate, hold, into } from "./expressions";
import type { Normaliser } from "./normaliser";

type Statements = t.Statement[];

interface Target {
  /** The user's labels. */
  labels: string[];
  /** Whether a `break` with no label ends it. */
  breakable: boolean;
  onBreak(): t.Statement;
  onContinue?(): t.Statement;
}

interface Finaliser {
  label: string;
  how: t.Identifier;
  value: t.Identifier;
  /** The ways out so far. A way's number is its place here, plus 2. */
  exits: Map<string, () => Statements>;
}

const COMPLETED = 0;
const THREW = 1;

type Jump = t.BreakStatement | t.ContinueStatement;

const matches = (target: Target, { type, label }: Jump): boolean =>
  label
    ? target.labels.includes(label.name)
    : type === "BreakStatement"
      ? target.breakable
      : target.onContinue !== undefined;

export function normalise(n: Normaliser, body: Statements): Statements {
  const enclosing: (Target | Finaliser)[] = [];

  function leaveThrough(finaliser: Finaliser, key: string, then: () => Statements): Statements {
    if (!finaliser.exits.has(key)) finaliser.exits.set(key, then);
    const way = [...finaliser.exits.keys()].indexOf(key) + 2;
    return [b.set({ ...finaliser.how }, b.num(way)), b.exit(finaliser.label)];
  }

  function jump(node: Jump): Statements {
    const found = enclosing.findLast((entry) => "exits" in entry || matches(entry, node))!;
    if ("exits" in found) return leaveThrough(found, `${node.type} ${node.label?.name ?? ""}`, () => jump(node));
    return [b.at(node, node.type === "BreakStatement" ? found.onBreak() : found.onContinue!())];
  }

  const giveBack: Destination = (value) => {
    const finaliser = enclosing.findLast((entry) => "exits" in entry);
    if (!finaliser) return [b.at(value, b.ret(value))];
    return [
      ...into(finaliser.value)(value),
      ...leaveThrough(finaliser, "return", () => giveBack({ ...finaliser.value })),
    ];
  };

  /** Rewrites the jumps that leave a statement which is otherwise kept. */
  function retarget(node: t.Node, labels: string[], inLoop: boolean, inSwitch: boolean): t.Node {
    if (node.type === "ReturnStatement") {
      return enclosing.some((entry) => "exits" in entry) ? b.block(giveBack(node.argument ?? b.undef())) : node;
    }
    if (node.type === "BreakStatement" || node.type === "ContinueStatement") {
      const isLocal = node.label
        ? labels.includes(node.label.name)
        : inLoop || (inSwitch && node.type === "BreakStatement");
      return isLocal ? node : b.single(jump(node));
    }
    if (
      node.type === "ExpressionStatement" ||
      !/Statement$|^SwitchCase$|^CatchClause$/.test(node.type) ||
      isFunction(node)
    )
      return node;
    const inner = node.type === "LabeledStatement" ? [...labels, node.label.name] : labels;
    return mapChildren(node, (child) =>
      retarget(child, inner, inLoop || isLoop(node), inSwitch || node.type === "SwitchStatement"),
    );
  }

  function within(entry: Target | Finaliser, make: () => Statements): Statements {
    enclosing.push(entry);
    const statements = make();
    enclosing.pop();
    return statements;
  }

  function list(nodes: Statements): Statements {
    const out: Statements = [];
    for (const node of nodes) statement(node, [], out);
    return out;
  }

  /** `head` runs before each round and may leave; `tail` runs after it. */
  function loop(
    labels: string[],
    head: (leave: t.Statement, out: Statements) => void,
    body: t.Statement,
    tail?: typeof head,
  ): t.Statement {
    const name = n.label("loop");
    const round = tail && n.label("round");
    const out: Statements = [];
    head(b.exit(name), out);
    const target = {
      labels,
      breakable: true,
      onBreak: () => b.exit(name),
      onContinue: () => (round ? b.exit(round) : b.again(name)),
    };
    const statements = within(target, () => list([body]));
    out.push(round ? b.labelled(round, b.block(statements)) : b.block(statements));
    tail?.(b.exit(name), out);
    return b.labelled(name, b.forever(b.block(out)));
  }

  /** A test that is better made as two than through a variable. */
  const isSplit = (test: t.Expression): test is t.LogicalExpression =>
    test.type === "LogicalExpression" && test.operator === "&&" && n.hasSite(test.right) && !endsInSites(n, test.right);

  const unless =
    (test: t.Expression | null | undefined) =>
    (leave: t.Statement, out: Statements): void => {
      if (test && isSplit(test)) for (const side of [test.left, test.right]) unless(side)({ ...leave }, out);
      else if (test && !(test.type === "BooleanLiteral" && test.value))
        out.push(b.at(test, b.when(b.not(evaluate(n, test, out)), [leave])));
    };

  const newFinaliser = (): Finaliser => ({ label: n.label("try"), how: n.temp(), value: n.temp(), exits: new Map() });
  const went = ({ how }: Finaliser, way: number): t.Expression => b.binary("===", { ...how }, b.num(way));

  /** Takes up the jumps that `finaliser` has held back. */
  const goOn = (finaliser: Finaliser, out: Statements): void =>
    [...finaliser.exits.values()].forEach((then, index) => out.push(b.when(went(finaliser, index + 2), then())));

  function protect(body: () => Statements, finalizer: t.Statement, out: Statements): void {
    const finaliser = newFinaliser();
    const error = n.temp();
    const noted = [b.set({ ...finaliser.how }, b.num(THREW)), b.set({ ...finaliser.value }, error)];
    out.push(
      b.set({ ...finaliser.how }, b.num(COMPLETED)),
      b.labelled(finaliser.label, b.block([b.tryCatch(within(finaliser, body), error.name, noted)])),
      b.block(list([finalizer])),
      b.when(went(finaliser, THREW), [b.raise({ ...finaliser.value })]),
    );
    goOn(finaliser, out);
  }

  function forEach(node: t.ForInStatement | t.ForOfStatement, labels: string[], out: Statements): void {
    const isOf = node.type === "ForOfStatement";
    const right = evaluate(n, node.right, out);
    if (!n.hasSite(node.left) && !n.hasSite(node.body)) {
      const kept = labels.reduceRight<t.Statement>((inner, label) => b.labelled(label, inner), { ...node, right });
      return void out.push(retarget(kept, [], false, false) as t.Statement);
    }
    const source = isOf ? right : hold(n, right, out);
    const { name } = n.temp();
    const { drives } = node as DrivingLoop;
    const call = (plain: Helper, twin: Helper, ...args: t.Expression[]): t.Expression =>
      drives
        ? helperSite(n.helpers, node.right, twin, b.id(name), ...args)
        : n.helpers.call(plain, b.id(name), ...args);
    const first = n.helpers.call(drives ? "start" : isOf ? "iterate" : "keysIn", source);
    out.push(b.set(b.id(name), b.at(node.right, first)));
    // An exception comes to a frame in the variable that waits for the answer, and closing needs the cursor.
    const ahead = drives ? n.temp().name : name;
    const head = (leave: t.Statement, round: Statements): void => {
      const next = isOf ? call("step", "advance") : n.helpers.call("stepKey", b.id(name), n.copy(source));
      round.push(b.set(b.id(ahead), b.at(node.right, next)));
      if (drives) round.push(b.set(b.id(name), b.id(ahead)));
      round.push(b.when(b.not(b.id(name)), [leave]));
      deliver(n, b.at(node.left, b.assign(node.left, b.member(b.id(name), "value"))), discard, round);
    };
    const rounds = (): Statements => [loop(labels, head, node.body)];
    if (!isOf) return void out.push(...rounds());
    const finaliser = newFinaliser();
    const error = n.temp();
    const failed = (drives ? b.run : b.raise)(call("closedBy", "finishBy", error));
    const guarded = b.labelled(finaliser.label, b.block([b.tryCatch(within(finaliser, rounds), error.name, [failed])]));
    if (finaliser.exits.size > 0) out.push(b.set({ ...finaliser.how }, b.num(COMPLETED)));
    out.push(guarded);
    if (finaliser.exits.size > 0 || contains(node.body, ({ type }) => type === "BreakStatement"))
      out.push(b.run(call("close", "finish")));
    goOn(finaliser, out);
  }

  function choose(node: t.SwitchStatement, labels: string[], out: Statements): void {
    let discriminant = evaluate(n, node.discriminant, out);
    let tests = node.cases.map((entry) => entry.test);
    if (tests.some((test) => test && n.hasSite(test))) {
      const value = hold(n, discriminant, out);
      const [chosen, found] = [n.temp(), n.label("found")];
      const search: Statements = [];
      tests.forEach((test, index) => {
        const hit = [b.set({ ...chosen }, b.num(index)), b.exit(found)];
        if (test) search.push(b.when(b.binary("===", n.copy(value), evaluate(n, test, search)), hit));
      });
      out.push(b.labelled(found, b.block([...search, b.set({ ...chosen }, b.num(-1))])));
      discriminant = chosen;
      tests = tests.map((test, index) => test && b.num(index));
    }
    const name = n.label("switch");
    const lowered = within({ labels, breakable: true, onBreak: () => b.exit(name) }, () => [
      {
        ...node,
        discriminant,
        cases: node.cases.map((entry, index) => ({ ...entry, test: tests[index], consequent: list(entry.consequent) })),
      },
    ]);
    out.push(b.labelled(name, b.block(lowered)));
  }

  function attempt({ block, handler, finalizer }: t.TryStatement, out: Statements): void {
    const guarded = (): Statements => {
      if (!handler) return list([block]);
      const param = handler.param as t.Identifier;
      const error = n.temp();
      // A clause with no site in it keeps its own variables, its parameter among them.
      const bind = n.hasSite(handler.body) ? b.set(param, error) : b.declare("let", param.name, error);
      return [b.tryCatch(list([block]), error.name, list([b.block([bind, handler.body])]))];
    };
    if (finalizer) protect(guarded, finalizer, out);
    else out.push(...guarded());
  }

  function lower(node: t.Statement, labels: string[], out: Statements): void {
    switch (node.type) {
      case "ExpressionStatement":
        return deliver(n, node.expression, discard, out);
      case "ReturnStatement":
        return deliver(n, node.argument!, giveBack, out);
      case "ThrowStatement":
        return void out.push({ ...node, argument: evaluate(n, node.argument, out) });
      case "BlockStatement":
        return node.body.forEach((child) => statement(child, [], out));
      case "IfStatement": {
        if (!node.alternate && isSplit(node.test)) {
          const inner = { ...node, test: node.test.right, leadingComments: undefined };
          return lower({ ...node, test: node.test.left, consequent: inner }, [], out);
        }
        const test = evaluate(n, node.test, out);
        return void out.push(
          b.at(node, b.when(test, list([node.consequent]), list(node.alternate ? [node.alternate] : []))),
        );
      }
      case "LabeledStatement": {
        const all = [...labels, node.label.name];
        if (isLoop(node.body) || node.body.type === "LabeledStatement") return lower(node.body, all, out);
        const name = n.label(node.label.name);
        const body = within({ labels: all, breakable: false, onBreak: () => b.exit(name) }, () => list([node.body]));
        return void out.push(b.labelled(name, b.block(body)));
      }
      case "WhileStatement":
        return void out.push(loop(labels, unless(node.test), node.body));
      case "DoWhileStatement":
        return void out.push(loop(labels, () => {}, node.body, unless(node.test)));
      case "ForStatement": {
        const { init, update } = node;
        if (init) deliver(n, init as t.Expression, discard, out);
        const tail = update
          ? (_: t.Statement, round: Statements): void => deliver(n, update, discard, round)
          : undefined;
        return void out.push(loop(labels, unless(node.test), node.body, tail));
      }
      case "ForInStatement":
      case "ForOfStatement":
        return forEach(node, labels, out);
      case "SwitchStatement":
        return choose(node, labels, out);
      case "TryStatement":
        return attempt(node, out);
      default:
        throw n.unsupported(node);
    }
  }

  function statement(node: t.Statement, labels: string[], out: Statements): void {
    if (!n.hasSite(node))
      return void out.push(enclosing.length > 0 ? (retarget(node, [], false, false) as t.Statement) : node);
    const { inUse } = n;
    const first = out.length;
    lower(node, labels, out);
    n.inUse = inUse;
    if (node.leadingComments && out[first])
      out[first].leadingComments = [...node.leadingComments, ...(out[first].leadingComments ?? [])];
  }

  return list(body);
}
