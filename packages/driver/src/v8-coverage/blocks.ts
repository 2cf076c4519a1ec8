// The functions of a program and the blocks in them, as V8's coverage divides them, each with a way to count its runs.
import * as t from "@babel/types";

/** Changes the tree so that `tick` is evaluated each time that something runs. */
export type Probe = (tick: t.Expression) => void;

export interface Block {
  start: number;
  /** Absent for what follows a statement or a pause, which lasts until the next block. */
  end?: number;
  /** Absent for what follows a jump, which never runs. */
  probe?: Probe;
}

export interface Unit extends Required<Block> {
  name: string;
  parent?: Unit;
  blocks: Block[];
}

/** `node` turns into what `make` builds around it, so whatever holds it need not be known. */
function wrap<N extends t.Node>(node: N, make: (inner: N) => t.Node): void {
  const inner = { ...node };
  for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, make(inner));
}

function before(node: t.Node): Probe {
  return (tick) => {
    if (t.isExpression(node)) return wrap(node, (inner) => t.sequenceExpression([tick, inner]));
    const run = t.expressionStatement(tick);
    if (t.isBlock(node) || t.isStaticBlock(node)) node.body.unshift(run);
    else if (t.isSwitchCase(node)) node.consequent.unshift(run);
    else wrap(node as t.Statement, (inner) => t.blockStatement([run, inner]));
  };
}

function after(node: t.Statement | t.Expression): Probe {
  return (tick) => {
    if (t.isStatement(node)) wrap(node, (inner) => t.blockStatement([inner, t.expressionStatement(tick)]));
    else wrap(node, (inner) => t.memberExpression(t.arrayExpression([inner, tick]), t.numericLiteral(0), true));
  };
}

/** An optional chain must stay whole, so the count goes in the key or among the arguments. */
function inLink(link: t.OptionalCallExpression | t.OptionalMemberExpression): Probe {
  return (tick) => {
    if (t.isOptionalCallExpression(link)) {
      link.arguments.unshift(t.spreadElement(t.sequenceExpression([tick, t.arrayExpression([])])));
    } else {
      const key = link.computed ? link.property : t.stringLiteral((link.property as t.Identifier).name);
      Object.assign(link, { computed: true, property: t.sequenceExpression([tick, key]) });
    }
  };
}

/** V8 names a function after what it is given to. Only a function with a name counts as one in a report. */
function nameOf(node: t.Function, ancestors: t.Node[], text: string): string {
  const textOf = ({ start, end }: t.Node) => text.slice(start!, end!);
  if (t.isClassMethod(node, { kind: "constructor" }))
    return nameOf(ancestors.at(-2) as never, ancestors.slice(0, -2), text);
  if ("key" in node) return `${node.kind === "method" ? "" : `${node.kind} `}${textOf(node.key)}`;
  if ("id" in node && node.id) return node.id.name;
  const holder = ancestors.findLast((outer) => !/^(Conditional|Logical|Array|Sequence)Expression$/.test(outer.type));
  if (t.isVariableDeclarator(holder)) return textOf(holder.id);
  if (t.isAssignmentExpression(holder) || t.isAssignmentPattern(holder)) return textOf(holder.left);
  if (t.isProperty(holder)) return textOf(holder.key);
  return t.isExportDefaultDeclaration(holder) ? "default" : "";
}

/** What may lie between an operand's last token and the operator after it. */
const GAP = /(?:\s|\)|\/\/.*|\/\*[^]*?\*\/)*/y;

function branchesOf(node: t.Node, text: string): Block[] {
  const operatorAfter = ({ end }: t.Node) => ((GAP.lastIndex = end!), GAP.test(text), GAP.lastIndex);
  const block = (part: t.Node, start = part.start!, end = part.end!): Block => ({ start, end, probe: before(part) });
  if (t.isLoop(node)) return [block(node.body)];
  switch (node.type) {
    case "IfStatement":
      return [block(node.consequent), ...(node.alternate ? [block(node.alternate, node.consequent.end!)] : [])];
    case "ConditionalExpression": {
      const colon = operatorAfter(node.consequent);
      const end = text.slice(0, colon).trimEnd().length;
      return [block(node.consequent, operatorAfter(node.test), end), block(node.alternate, colon, node.end!)];
    }
    case "LogicalExpression":
      return [block(node.right, operatorAfter(node.left), node.end!)];
    case "SwitchCase":
      return [block(node)];
    case "TryStatement": {
      const { handler, finalizer } = node;
      const caught = handler ? [block(handler.body, handler.start!)] : [];
      return finalizer ? [...caught, block(finalizer, (handler ?? node.block).end!)] : caught;
    }
    case "OptionalCallExpression":
    case "OptionalMemberExpression": {
      const isCall = node.type === "OptionalCallExpression";
      if (!node.optional || (!isCall && t.isPrivateName(node.property))) return [];
      return [{ start: operatorAfter(isCall ? node.callee : node.object), end: node.end!, probe: inLink(node) }];
    }
    default:
      return [];
  }
}

const JUMPS = /^(Return|Throw|Break|Continue)Statement$/;
const FORKS = /^(If|Switch|Try|Block|For|ForIn|ForOf|While|DoWhile)Statement$/;

/** The block that begins where `node` ends, if the runs that leave it may be fewer than those that enter it. */
function sequelOf(node: t.Node, ancestors: t.Node[], text: string): Block | undefined {
  if (t.isAwaitExpression(node) || t.isYieldExpression(node, { delegate: false })) {
    return { start: node.end! + Number(text[node.end!] === ";"), probe: after(node) };
  }
  if (!JUMPS.test(node.type) && !FORKS.test(node.type)) return undefined;
  const depth = ancestors.findLastIndex((outer) => !t.isLabeledStatement(outer));
  const [parent, labelled = node] = ancestors.slice(depth, depth + 2);
  const siblings = t.isSwitchCase(parent) ? parent.consequent : t.isBlock(parent) ? parent.body : [];
  if (siblings.at(-1) === labelled || t.isFunction(parent) || t.isTryStatement(parent) || t.isCatchClause(parent))
    return;
  return { start: node.end!, probe: JUMPS.test(node.type) ? undefined : after(labelled as t.Statement) };
}

/** V8 makes one function of a class's fields, and another of its static fields and blocks. */
function initialisersOf(body: t.ClassBody, whole: t.Node, parent: Unit): Unit[] {
  return [false, true].flatMap((isStatic) => {
    const members = body.body.filter((member) =>
      t.isStaticBlock(member) ? isStatic : t.isProperty(member) && member.static === isStatic,
    );
    if (members.length === 0) return [];
    const key = t.privateName(t.identifier(isStatic ? "effc$static" : "effc$fields"));
    const probe: Probe = (tick) => void body.body.unshift(t.classPrivateProperty(key, tick, null, isStatic));
    const name = isStatic ? "<static_initializer>" : "<instance_members_initializer>";
    const last = members.at(-1)!;
    const spansClass = !isStatic && parseInt(process.versions.v8) < 13;
    const [from, to] = spansClass ? [whole, whole] : [members[0], (t.isProperty(last) && last.value) || last];
    return [{ name, start: from.start!, end: to.end!, probe, parent, blocks: [] }];
  });
}

/** Outer things come before inner ones, in `units` and in `probes`. Probes are applied in the opposite order. */
export function divide(program: t.Program, text: string): { units: Unit[]; probes: Probe[] } {
  const top: Unit = { name: "", start: 0, end: text.length, probe: before(program), blocks: [] };
  const units = [top];
  const probes = [top.probe];
  const ends = new Set<number>();
  const ancestors: t.Node[] = [];

  function open(unit: Unit): Unit {
    units.push(unit);
    probes.push(unit.probe);
    return unit;
  }

  function visit(node: t.Node, around: Unit): void {
    let unit = around;
    if (t.isFunction(node)) {
      const start = node.start! + ("static" in node && node.static ? "static ".length : 0);
      const name = nameOf(node, ancestors, text);
      unit = open({ name, start, end: node.end!, probe: before(node.body), parent: around, blocks: [] });
    }
    const initialisers = t.isClassBody(node) ? initialisersOf(node, ancestors.at(-1)!, unit).map(open) : [];
    // Of the statements that end at one place, the outermost decides.
    const sequel = t.isStatement(node) && ends.has(node.end!) ? undefined : sequelOf(node, ancestors, text);
    if (FORKS.test(node.type)) ends.add(node.end!);
    for (const block of [...(sequel ? [sequel] : []), ...branchesOf(node, text)]) {
      unit.blocks.push(block);
      if (block.probe) probes.push(block.probe);
    }
    ancestors.push(node);
    for (const child of t.VISITOR_KEYS[node.type].flatMap((key) => Reflect.get(node, key) ?? []) as (t.Node | null)[]) {
      const holds = ({ name }: Unit) =>
        name.includes("static") === (t.isStaticBlock(child) || Reflect.get(child!, "static"));
      if (child) visit(child, (!t.isFunction(child) && initialisers.find(holds)) || unit);
    }
    ancestors.pop();
  }

  visit(program, top);
  return { units, probes };
}
