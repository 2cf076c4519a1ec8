// The contract's handlers and continuations as an abstract machine. Its stack is an array of frames, and a continuation
// is a slice of that array. Each step returns a signal (a value, or a throw, return, break, continue or abort), which
// the top frame receives. interpret.mjs adds a method for each kind of node.
import { capturedIn, DEFAULTS, EFFECTS } from "./tree.mjs";

/** The program runs too long, or does something whose order the contract leaves open. */
export class Unspecified extends Error {}

const FUEL = 20_000;
export const value = (result) => ({ type: "value", result });
export const raise = (result) => ({ type: "throw", result });

export class Machine {
  stack = [];
  trace = [];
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
    this.declare(body.declarations, env);
    return this.under(frame, () => this.sequence(body.block, env, () => this.evaluate(body.result, env)));
  }

  /** An alias or a slot has the `target` that it stands for. */
  declare(declarations, env) {
    for (const declaration of declarations) {
      const target = declaration.target && this.lookUp(env, declaration.target);
      env[declaration.name] = { declaration, env, target };
    }
  }

  home(name, env) {
    const { locals } = this.stack.findLast(({ kind }) => kind === "call");
    return name in locals ? locals : this.lookUp(env, name);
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
      else if (frame.clauses.members.some((clause) => clause.operation === operation)) return at;
    }
    return wanted ? "EFFC_ESCAPED" : "EFFC_UNHANDLED";
  }

  fail(code) {
    this.seen.add(code);
    return raise(code);
  }

  request(receiver, operation, n) {
    const at = this.find(receiver, operation);
    if (at === "EFFC_UNHANDLED" && DEFAULTS[receiver.effect] === operation) return value(n + 1);
    if (typeof at === "string") return this.fail(at);
    const handler = this.stack[at];
    const { kind, body, resume, method } = handler.clauses.members.find((clause) => clause.operation === operation);
    const run = (bound) => this.enter(body, handler.env, [n], bound);
    const crossed = this.stack.slice(at);
    this.seen.add(kind).add(receiver.id ? "capability" : "search").add(handler.form);
    if (kind === "plain") {
      const frame = { kind: "outside", distance: crossed.length };
      return this.under(frame, () => run(method ? { self: handler.self } : {}));
    }
    if (kind === "abort") return { type: "abort", id: handler.id, finish: run };
    // A compiler may or may not take the call of a built-in for one that can suspend.
    if (crossed.some((frame) => frame.kind === "builtIn")) throw new Unspecified();
    if (crossed.some((frame) => frame.kind === "barrier")) return this.fail("EFFC_BARRIER");
    for (const { landmark } of crossed) if (landmark) this.seen.add(`capture through ${landmark}`);
    return run({ [resume]: this.capture(at, EFFECTS[receiver.effect][operation] === "multi") });
  }

  capture(at, multi) {
    const frames = this.stack.splice(at);
    const { shallow } = frames[0];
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
    for (const [cell, contents] of continuation.saved) {
      const isChanged = Object.keys(cell).some((name) => cell[name] !== contents[name]);
      if (isChanged && !continuation.used) this.seen.add("a first resumption resets a cell");
      Object.assign(cell, contents);
    }
    continuation.used = true;
    const discard = { type: "abort", id: Symbol(), finish: () => value(0) };
    if (method === "discard") this.stack.push({ kind: "discard", id: discard.id });
    this.seen.add(method ?? "resume");
    this.stack.push(...continuation.frames.map((frame) => ({ ...frame, locals: { ...frame.locals } })));
    return method === "discard" ? discard : method === "throw" ? raise(n) : value(n);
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
        if (type !== "value" || !frame.clauses.onReturn) return signal;
        return this.enter(frame.clauses.onReturn, frame.env, [result]);
      case "discard":
        return type === "value" ? value(0) : signal;
      default:
        return signal;
    }
  }
}
