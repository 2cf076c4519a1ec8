// The reference: the contract as an abstract machine that shares nothing with the runtime or the compiler.
// Its stack is an array of frames, and a continuation is a slice of that array. Each step returns a signal (a value,
// or a throw, return, break, continue or abort), which the top frame receives.
import { EFFECTS } from "./generate.mjs";
import { capturedIn } from "./tree.mjs";

/** The program runs too long, or does something whose order the contract leaves open. */
class Unspecified extends Error {}

const FUEL = 20_000;
const value = (result) => ({ type: "value", result });
const raise = (result) => ({ type: "throw", result });

class Machine {
  stack = [];
  trace = [];
  stashed = [];
  /** What the run did, for choosing backends and for checking that the generator reaches everything. */
  seen = new Set();
  fuel = FUEL;

  constructor(program) {
    this.captured = capturedIn(program);
  }

  under(frame, run) {
    this.stack.push(frame);
    return run();
  }

  evaluate(node, env, then) {
    if (this.fuel-- < 0) throw new Unspecified();
    if (then) this.stack.push({ kind: "then", then });
    return this[node.type](node, env);
  }

  sequence([first, ...rest], env, last = () => value(0)) {
    return first ? this.evaluate(first, env, () => this.sequence(rest, env, last)) : last();
  }

  lookUp(env, name) {
    if (!(name in env)) throw new Unspecified();
    return env[name];
  }

  /** A captured variable is a cell. Any other lives in its call's frame, which each resumption copies. */
  enter(body, outer, values, bound = {}) {
    const frame = { kind: "call", locals: {}, cells: [] };
    const env = { ...outer, ...bound };
    [...body.parameters, ...body.locals].forEach((name, index) => {
      const initial = index < body.parameters.length ? values[index] : 1;
      if (this.captured.has(name)) frame.cells.push((env[name] = { [name]: initial }));
      else frame.locals[name] = initial;
    });
    for (const closure of body.closures) env[closure.name] = { closure, env };
    return this.under(frame, () => this.sequence(body.block, env, () => this.evaluate(body.result, env)));
  }

  home(name, env) {
    const { locals } = this.stack.findLast(({ kind }) => kind === "call");
    return name in locals ? locals : this.lookUp(env, name);
  }

  number = (node) => value(node.value);
  read = ({ name }, env) => value(this.home(name, env)[name]);
  assign = ({ name, argument }, env) => this.evaluate(argument, env, (n) => value((this.home(name, env)[name] = n)));
  log = ({ argument }, env) => this.evaluate(argument, env, (n) => (this.trace.push(n), value(n)));
  choose = ({ test, left, right }, env) => this.evaluate(test, env, (n) => this.evaluate(n % 2 ? left : right, env));
  mix = ({ left, right }, env) =>
    this.evaluate(left, env, (a) => this.evaluate(right, env, (b) => value((a * 3 + b + 1) % 1009)));

  invoke(name, env, n, target, left) {
    const { closure, env: outer } = this.lookUp(env, name);
    if (closure.recursive && left === 0) return value(n);
    return this.enter(closure.body, outer, [n], { [closure.capability]: this.lookUp(env, target), left });
  }

  call = ({ name, argument, target }, env) => this.evaluate(argument, env, (n) => this.invoke(name, env, n, target, 2));
  recur = ({ name, argument, capability }, env) =>
    this.evaluate(argument, env, (n) => this.invoke(name, env, n, capability, env.left - 1));
  reduce = ({ body }, env) =>
    this.under({ kind: "then", then: (sum) => this.enter(body, env, [sum, 2]) }, () => this.enter(body, env, [0, 1]));
  getter = ({ body }, env) => this.under({ kind: "barrier" }, () => this.enter(body, env, []));
  mask = ({ effect, body }, env) => this.under({ kind: "mask", effect }, () => this.enter(body, env, []));

  handle(node, env) {
    const capability = { effect: node.effect, id: Symbol() };
    const frame = { kind: "handler", ...capability, node, env };
    return this.under(frame, () => this.enter(node.body, env, [], { [node.capability]: capability }));
  }

  /** The index of the frame that answers, or the code of the error. */
  find({ effect, id }, operation) {
    let wanted = id;
    let masks = 0;
    for (let at = this.stack.length - 1; at >= 0; at--) {
      const frame = this.stack[at];
      if (frame.kind === "outside") at -= frame.distance;
      if (frame.effect !== effect || (wanted && frame.id !== wanted)) continue;
      wanted = undefined;
      if (masks > 0) this.seen.add("mask");
      if (frame.kind === "mask") masks++;
      else if (masks > 0) masks--;
      else if (frame.node.clauses.some((clause) => clause.operation === operation)) return at;
    }
    return wanted ? "EFFC_ESCAPED" : "EFFC_UNHANDLED";
  }

  fail(code) {
    this.seen.add(code);
    return raise(code);
  }

  perform({ target, operation, argument }, env) {
    return this.evaluate(argument, env, (n) => {
      const receiver = this.lookUp(env, target);
      const at = this.find(receiver, operation);
      if (at === "EFFC_UNHANDLED" && operation === "ask") return value(n + 1);
      if (typeof at === "string") return this.fail(at);
      const handler = this.stack[at];
      const { kind, body, resume } = handler.node.clauses.find((clause) => clause.operation === operation);
      const run = (bound) => this.enter(body, handler.env, [n], bound);
      this.seen.add(kind).add(receiver.id ? "capability" : "search");
      if (kind === "plain") return this.under({ kind: "outside", distance: this.stack.length - at }, () => run());
      if (kind === "abort") return { type: "abort", id: handler.id, finish: run };
      if (this.stack.slice(at).some((frame) => frame.kind === "barrier")) return this.fail("EFFC_BARRIER");
      return run({ [resume]: this.capture(at, EFFECTS[receiver.effect][operation] === "multi") });
    });
  }

  capture(at, multi) {
    const frames = this.stack.splice(at);
    const { shallow } = frames[0].node;
    if (shallow) frames.shift();
    this.seen.add(shallow ? "shallow" : "deep");
    const strays = ({ pending }) => pending?.type === "abort" && !frames.some(({ id }) => id === pending.id);
    if (frames.some(strays)) throw new Unspecified();
    const saved = multi ? frames.flatMap(({ cells = [] }) => cells.map((cell) => [cell, { ...cell }])) : [];
    return { frames, multi, saved, used: false };
  }

  continueWith(continuation, method, n) {
    if (continuation.used && !continuation.multi) return this.fail("EFFC_RESUMED_TWICE");
    if (continuation.used) this.seen.add("multi-shot");
    continuation.used = true;
    for (const [cell, contents] of continuation.saved) Object.assign(cell, contents);
    const discard = { type: "abort", id: Symbol(), finish: () => value(0) };
    if (method === "discard") this.stack.push({ kind: "discard", id: discard.id });
    this.seen.add(method ?? "resume");
    this.stack.push(...continuation.frames.map((frame) => ({ ...frame, locals: { ...frame.locals } })));
    return method === "discard" ? discard : method === "throw" ? raise(n) : value(n);
  }

  resume = ({ name, method, argument }, env) =>
    this.evaluate(argument, env, (n) => this.continueWith(this.lookUp(env, name), method, n));
  stash = ({ name }, env) => value(this.stashed.push(this.lookUp(env, name)));

  unstash({ argument }, env) {
    const continuation = this.stashed.shift();
    if (continuation) this.seen.add("escaped continuation");
    return this.evaluate(argument, env, (n) => (continuation ? this.continueWith(continuation, undefined, n) : value(n)));
  }

  do = ({ argument }, env) => this.evaluate(argument, env);
  return = ({ argument }, env) => this.evaluate(argument, env, (result) => ({ type: "return", result }));
  throw = ({ argument }, env) => this.evaluate(argument, env, raise);
  break = ({ name }) => ({ type: "break", name });
  continue = ({ name }) => ({ type: "continue", name });
  if = ({ test, consequent, alternate }, env) =>
    this.evaluate(test, env, (n) => this.sequence(n % 2 ? consequent : alternate, env));

  for({ name, count, block }, env) {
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

  /** A `finally` block has ended with `signal`. */
  finish(pending, signal) {
    if (signal.type === "value") return pending;
    if (pending.type !== "abort" || signal.type === "throw") return signal;
    // A swallowed abort still ends its handle, but the contract does not say how much runs before it does.
    const depthOf = (abort) => this.stack.findLastIndex(({ id }) => id === abort.id);
    if (signal.type !== "abort" || depthOf(signal) > depthOf(pending)) throw new Unspecified();
    return signal;
  }

  receive(frame, signal) {
    const { type, result } = signal;
    if (type === "abort" && signal.id === frame.id) return signal.finish();
    switch (frame.kind) {
      case "then":
        return type === "value" ? frame.then(result) : signal;
      case "call":
        return type === "return" ? value(result) : signal;
      case "loop":
        if (type === "break" && signal.name === frame.name) return value(0);
        return type === "value" || (type === "continue" && signal.name === frame.name) ? frame.next() : signal;
      case "catch":
        return type === "throw" ? (this.trace.push(result), frame.run()) : signal;
      case "finally":
        if (type === "abort") this.seen.add("finally during an abort");
        return this.under({ kind: "finishing", pending: signal }, frame.run);
      case "finishing":
        return this.finish(frame.pending, signal);
      case "handler":
        return type === "value" && frame.node.onReturn ? this.enter(frame.node.onReturn, frame.env, [result]) : signal;
      case "discard":
        return type === "value" ? value(0) : signal;
      default:
        return signal;
    }
  }
}

/** What the program logs and how it ends, or `undefined` where the contract does not settle that. */
export function interpret(program) {
  const machine = new Machine(program);
  try {
    let signal = machine.enter(program, { A: { effect: "A" }, B: { effect: "B" } }, []);
    while (machine.stack.length > 0) signal = machine.receive(machine.stack.pop(), signal);
    const ending = `${signal.type === "throw" ? "throws" : "returns"} ${signal.result}`;
    return { outcome: [...machine.trace, ending].join(", "), seen: machine.seen };
  } catch (error) {
    if (error instanceof Unspecified) return undefined;
    throw error;
  }
}
