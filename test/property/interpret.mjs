// The reference: what each kind of node does, on a machine that shares nothing with the runtime or the compiler.
import { digest, WALKS } from "./lists.mjs";
import { Machine, raise, Unspecified, value } from "./machine.mjs";
import { EFFECTS } from "./tree.mjs";

class Interpreter extends Machine {
  stashed = [];
  list = [1, 2, 3];
  templates = new Set();
  lent = undefined;
  /** Whether the module's late declarations have run. */
  loaded = false;

  number = (node) => value(node.value);
  read = ({ name }, env) => value(this.home(name, env)[name]);
  assign = ({ name, argument }, env) => this.evaluate(argument, env, (n) => value((this.home(name, env)[name] = n)));
  log = ({ argument }, env) => this.evaluate(argument, env, (n) => (this.trace.push(n), value(n)));
  choose = ({ test, left, right }, env) => this.evaluate(test, env, (n) => this.evaluate(n % 2 ? left : right, env));
  mix = ({ left, right }, env) =>
    this.evaluate(left, env, (a) => this.evaluate(right, env, (b) => value((a * 3 + b + 1) % 1009)));

  initialise = () => ((this.loaded = true), value(0));

  /** Reads a name that stands for something other than a number. */
  fetch(name, env, then) {
    const entry = this.lookUp(env, name);
    const { type, form, late, inLibrary } = entry.declaration ?? {};
    if (form === "unassigned" || (late && form === "var" && !this.loaded)) return then(undefined);
    if (late && !this.loaded) return this.fail("ReferenceError");
    if (entry.target) this.seen.add(entry.isRebound ? `a reassigned ${inLibrary ? "import" : "variable"}` : type);
    return then(entry.target ?? entry);
  }

  constant = ({ name }, env) => this.fetch(name, env, ({ declaration }) => value(declaration.value));
  rebind = ({ name, target, argument }, env) =>
    this.fetch(target, env, (entry) => {
      Object.assign(this.lookUp(env, name), { target: entry, isRebound: true });
      return this.evaluate(argument, env);
    });

  /** As in JavaScript: the callee is read first, then the arguments, and only then must it be a function. */
  invoke({ name, argument }, env, targetName, left) {
    const enter = (callee, n, target) => {
      if (!callee) return this.fail("TypeError");
      const { recursive, body, capability, inLibrary } = callee.declaration;
      if (inLibrary) this.seen.add("an imported function");
      if (callee.inHead) this.seen.add("a closure of a for head");
      return recursive && left === 0 ? value(n) : this.enter(body, callee.env, [n], { [capability]: target, left });
    };
    return this.fetch(name, env, (callee) =>
      this.evaluate(argument, env, (n) => this.fetch(targetName, env, (target) => enter(callee, n, target))));
  }

  /** Leaves a frame around `run`, so that a capture through it is noted. */
  marking = (landmark, run) => this.under({ kind: "mark", landmark }, run);

  call(node, env) {
    const run = () => this.invoke(node, env, node.target, 2);
    return node.hidden ? this.marking("an unknown call", run) : run();
  }

  recur = (node, env) => this.marking("a recursion", () => this.invoke(node, env, node.capability, env.left - 1));
  immediate = ({ body }, env) => this.enter(body, env, []);
  reduce = ({ body }, env) =>
    this.under({ kind: "then", then: (sum) => this.enter(body, env, [sum, 2]) }, () => this.enter(body, env, [0, 1]));
  getter = ({ body }, env) => this.under({ kind: "barrier" }, () => this.enter(body, env, []));
  mask = ({ effect, body }, env) => this.under({ kind: "mask", effect }, () => this.enter(body, env, []));

  trigger({ name, kind }, env) {
    const { declaration, env: outer } = this.lookUp(env, name);
    if (this.stack.some((frame) => frame.kind === "outside")) this.seen.add(`${kind} in a clause`);
    return this.under({ kind: kind === "builtIn" ? kind : "barrier" }, () => this.enter(declaration.body, outer, []));
  }

  template = (node, env) =>
    this.evaluate(node.argument, env, (n) => {
      if (this.templates.has(node)) this.seen.add("a template again");
      return value(n + this.templates.add(node).size);
    });

  class = (node, env) => this.enter(node.body, env, [], { [node.name]: node });
  secret = ({ name }, env) => (this.seen.add("a private name"), value(this.lookUp(env, name).value));
  lend = ({ body }, env) => ((this.lent = { body, env }), value(0));
  borrow = () => (this.lent ? this.enter(this.lent.body, this.lent.env, []) : value(0));

  store = ({ argument }, env) => this.evaluate(argument, env, (n) => value((this.list[n % 4] = n)));
  pop = ({ argument }, env) => (this.list.pop(), this.evaluate(argument, env));

  walk({ method, body }, env) {
    const { list } = this;
    const { length } = list;
    const { visitsHoles, backwards, live, keep, stop, otherwise } = WALKS[method];
    const step = (count, kept) => {
      if (count >= (live ? list.length : length)) return value(digest(keep ? kept : [otherwise]));
      const index = backwards ? length - 1 - count : count;
      if (!visitsHoles && !(index in list)) return step(count + 1, kept);
      const item = list[index] ?? 0;
      const then = (answer) => {
        const found = stop?.(answer, item, index);
        return found ? value(digest(found)) : step(count + 1, keep ? [...kept, ...keep(answer, item, list)] : kept);
      };
      return this.under({ kind: "then", then, landmark: "a built-in" }, () => this.enter(body, env, [item]));
    };
    return step(0, []);
  }

  field = (_node, env) => value(this.lookUp(env, "self").state);
  setField = ({ argument }, env) =>
    this.evaluate(argument, env, (n) => (this.seen.add("state on this"), value((this.lookUp(env, "self").state = n))));

  help({ name, argument }, env) {
    const self = this.lookUp(env, "self");
    const helper = self.clauses.helpers.find((each) => each.name === name);
    if (!helper) throw new Unspecified();
    return this.evaluate(argument, env, (n) =>
      this.marking("a helper method", () => this.enter(helper.body, self.env, [n], { self })));
  }

  /** A clauses object is made for each `handle`, unless it is kept in a `const`. */
  clausesObject({ clauses, name, form }, env) {
    if (clauses) return { clauses, env, state: 1 };
    const provider = this.lookUp(env, name);
    const fresh = { clauses: provider.declaration.clauses, env: provider.env, state: 1 };
    return form === "const" ? (provider.object ??= fresh) : fresh;
  }

  handle(node, env) {
    const capability = { effect: node.effect, id: Symbol() };
    const self = this.clausesObject(node, env);
    const { shallow, form = "literal" } = node;
    const frame = { kind: "handler", ...capability, shallow, form, self, clauses: self.clauses, env: self.env };
    return this.under(frame, () => this.enter(node.body, env, [], { [node.capability]: capability }));
  }

  perform = ({ target, operation, argument }, env) =>
    this.fetch(target, env, (receiver) => this.evaluate(argument, env, (n) => this.request(receiver, operation, n)));

  resume = ({ name, method, argument }, env) =>
    this.evaluate(argument, env, (n) => this.continueWith(this.lookUp(env, name), method, n));
  stash = ({ name }, env) => value(this.stashed.push(this.lookUp(env, name)));

  unstash({ argument }, env) {
    const continuation = this.stashed.shift();
    if (continuation) this.seen.add("escaped continuation");
    const use = (n) => (continuation ? this.continueWith(continuation, undefined, n) : value(n));
    return this.evaluate(argument, env, use);
  }

  do = ({ argument }, env) => this.evaluate(argument, env);
  return = ({ argument }, env) => this.evaluate(argument, env, (result) => ({ type: "return", result }));
  throw = ({ argument }, env) => this.evaluate(argument, env, raise);
  break = ({ name }) => ({ type: "break", name });
  continue = ({ name }) => ({ type: "continue", name });
  if = ({ test, consequent, alternate }, env) =>
    this.evaluate(test, env, (n) => this.sequence(n % 2 ? consequent : alternate, env));

  for({ name, count, declarations, block }, outer) {
    // A closure in the head sees a binding of its own, which no round changes.
    const env = { ...outer, [name]: { [name]: 0 } };
    for (const declaration of declarations) env[declaration.name] = { declaration, env, inHead: true };
    const round = (i) => {
      if (i === count) return value(0);
      const frame = { kind: "loop", name, next: () => round(i + 1) };
      return this.under(frame, () => this.sequence(block, { ...env, [name]: { [name]: i } }));
    };
    return round(0);
  }

  try({ block, handler, finaliser }, env) {
    if (finaliser) this.stack.push({ kind: "finally", run: () => this.sequence(finaliser, env) });
    if (handler) this.stack.push({ kind: "catch", run: () => this.sequence(handler, env) });
    return this.sequence(block, env);
  }
}

/** What the program logs and how it ends, or `undefined` where the contract does not settle that. */
export function interpret(program) {
  const machine = new Interpreter(program);
  try {
    const effects = Object.fromEntries(Object.keys(EFFECTS).map((effect) => [effect, { effect }]));
    let signal = machine.enter({ ...program, block: [...program.block, { type: "initialise" }] }, effects, []);
    while (machine.stack.length > 0) signal = machine.receive(machine.stack.pop(), signal);
    const ending = `${signal.type === "throw" ? "throws" : "returns"} ${signal.result}`;
    return { outcome: [...machine.trace, ending].join(", "), seen: machine.seen };
  } catch (error) {
    if (error instanceof Unspecified) return undefined;
    throw error;
  }
}
