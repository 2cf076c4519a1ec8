// Makes a random program from a seed. Every value is a small integer, and every name is declared once.
// print.mjs shows what each kind of node means in JavaScript.

/** `B.ask` has a default. The first effect is also the one whose capabilities are passed to functions. */
export const EFFECTS = { A: { get: "once", pick: "multi" }, B: { ask: "once", fork: "multi" } };

function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x45d9f3b);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

class Generator {
  names = 0;

  constructor(seed) {
    this.random = randomSource(seed);
    // Programs differ in kind too: the optimiser only gets far in those where nothing is hidden from it.
    this.opacity = this.oneOf([0, 0, 0, 0, 0.3, 1]);
    this.uses = {};
    const features = ["shallow", "mask", "stash", "getter", "log", "callback", "try", "closure"];
    const richness = this.opacity > 0 ? 0.6 : this.oneOf([0, 0.15, 0.5]);
    for (const feature of features) this.uses[feature] = this.chance(richness) ? 1 : 0;
    for (const feature of ["multi", "late"]) this.uses[feature] = this.chance(0.6) ? 1 : 0;
  }

  below = (limit) => Math.floor(this.random() * limit);
  chance = (odds) => this.random() < odds;
  oneOf = (items) => items[this.below(items.length)];
  some = (most, make) => Array.from({ length: this.below(most + 1) }, make);
  name = (prefix) => prefix + this.names++;

  /** Runs one of the `[weight, make]` choices. */
  weighted(choices) {
    let left = this.random() * choices.reduce((sum, [weight]) => sum + weight, 0);
    return choices.find(([weight]) => (left -= weight) < 0)[1]();
  }

  leaf(scope) {
    const names = [...scope.variables, ...scope.constants];
    if (names.length > 0 && this.chance(0.7)) return { type: "read", name: this.oneOf(names) };
    return { type: "number", value: this.below(10) };
  }

  /** Mostly to a near variable: one that a closure assigns is a cell, which few optimisations handle. */
  assign({ variables }, argument) {
    return { type: "assign", name: this.oneOf(this.chance(0.7) ? variables.slice(-2) : variables), argument };
  }

  target(scope, effect) {
    return this.chance(0.6) ? effect : this.oneOf([effect, ...scope.capabilities[effect]]);
  }

  /** Mostly of an effect that is likely to be handled, since an unhandled request ends the run early. */
  perform(scope, argument) {
    const stray = this.chance(0.02);
    if (scope.handled.length === 0 && !stray) return argument;
    const effect = this.oneOf(stray ? Object.keys(EFFECTS) : scope.handled);
    const operation = this.oneOf(Object.keys(EFFECTS[effect]));
    return { type: "perform", target: this.target(scope, effect), operation, argument };
  }

  mask(scope, depth) {
    const effect = this.oneOf(scope.handled);
    const handled = scope.handled.toSpliced(scope.handled.indexOf(effect), 1);
    return { type: "mask", effect, body: this.function({ ...scope, handled }, depth, []) };
  }

  resume(scope, argument, method) {
    return { type: "resume", name: scope.resume, method, argument };
  }

  expression(scope, depth) {
    if (depth <= 0) return this.chance(0.25) ? this.perform(scope, this.leaf(scope)) : this.leaf(scope);
    const { uses } = this;
    const inner = () => this.expression(scope, depth - 1 - this.below(2));
    const lambda = (parameters) => this.function(scope, depth - 1, parameters);
    const call = () =>
      ({ type: "call", name: this.oneOf(scope.functions), argument: inner(), target: this.target(scope, "A") });
    return this.weighted([
      [1, () => this.leaf(scope)],
      [4, () => ({ type: "mix", left: inner(), right: inner() })],
      [1, () => ({ type: "choose", test: inner(), left: inner(), right: inner() })],
      [scope.variables.length && 2, () => this.assign(scope, inner())],
      [uses.log, () => ({ type: "log", argument: inner() })],
      [4, () => this.perform(scope, inner())],
      [scope.variables.length && 1, () => this.perform(scope, this.assign(scope, inner()))],
      [scope.functions.length && (new Set(scope.handled).size > 1 ? 4 : 0.2), call],
      [1.5, () => this.handle(scope, depth - 1, this.oneOf(Object.keys(EFFECTS)))],
      [uses.mask * scope.handled.length / 2, () => this.mask(scope, depth - 1)],
      [uses.getter / 2, () => ({ type: "getter", body: lambda([]) })],
      [uses.callback, () => ({ type: "reduce", body: lambda([this.name("sum"), this.name("item")]) })],
      [uses.stash, () => ({ type: "unstash", argument: inner() })],
      [scope.resume ? 3 : 0, () => this.resume(scope, inner())],
    ]);
  }

  block(scope, depth) {
    return this.some(2, () => this.statement(scope, depth));
  }

  statement(scope, depth) {
    const value = () => this.expression(scope, Math.min(depth, 2));
    const guarded = (jump) => ({ type: "if", test: value(), consequent: [jump], alternate: [] });
    const block = (inner = scope) => this.block(inner, depth - 1);
    const loop = () => {
      const name = this.name("i");
      const inner = { ...scope, constants: [...scope.constants, name], loops: [...scope.loops, name] };
      return { type: "for", name, of: this.chance(0.4), count: 1 + this.below(3), block: block(inner) };
    };
    const attempt = () => {
      const parts = this.oneOf([["handler"], ["finaliser"], ["handler", "finaliser"]]);
      const body = [...block(), { type: "do", argument: this.perform(scope, this.leaf(scope)) }];
      return { type: "try", block: body, ...Object.fromEntries(parts.map((part) => [part, block()])) };
    };
    return this.weighted([
      [2, () => ({ type: "do", argument: value() })],
      [scope.variables.length && 4, () => ({ type: "do", argument: this.assign(scope, value()) })],
      [depth > 0 ? 1 : 0, () => ({ type: "if", test: value(), consequent: block(), alternate: block() })],
      [depth > 0 ? 2 : 0, loop],
      [depth > 0 ? 6 * this.uses.try : 0, attempt],
      [0.5, () => guarded({ type: "return", argument: value() })],
      [0.4 * this.uses.try, () => guarded({ type: "throw", argument: value() })],
      [scope.loops.length, () => guarded({ type: this.oneOf(["break", "continue"]), name: this.oneOf(scope.loops) })],
    ]);
  }

  /** `parameters` are the numeric ones: a capability or a continuation is already in `outer`. */
  function(outer, depth, parameters, result = (scope) => this.expression(scope, depth)) {
    const locals = this.some(depth > 0 ? 2 : 0, () => this.name("x"));
    let scope = { ...outer, variables: [...outer.variables, ...parameters, ...locals], loops: [] };
    const closures = this.some(depth > 1 ? this.uses.closure : 0, () => this.named(scope, depth - 1, "g"));
    scope = { ...scope, functions: [...scope.functions, ...closures.map(({ name }) => name)] };
    const block = depth > 0 ? this.block(scope, Math.max(depth - 1, this.below(2))) : [];
    // A wrong local shows only if something reads it late.
    const observe = (left, name) => (this.chance(0.5) ? { type: "mix", left, right: { type: "read", name } } : left);
    return { type: "function", parameters, locals, closures, block, result: locals.reduce(observe, result(scope)) };
  }

  withCapability(scope, effect, name) {
    const capabilities = { ...scope.capabilities, [effect]: [...scope.capabilities[effect], name] };
    return { ...scope, capabilities, handled: [...scope.handled, effect] };
  }

  /** A function of a number and a capability. A recursive one counts down a third parameter. */
  named(outer, depth, prefix) {
    const name = this.name(prefix);
    const capability = this.name("cap");
    const recursive = prefix === "f" && this.chance(0.3);
    const recur = (scope) => ({ type: "recur", name, capability, argument: this.expression(scope, 1) });
    const result = (scope) => {
      if (!recursive) return this.expression(scope, depth);
      return this.chance(0.5) ? recur(scope) : { type: "mix", left: this.expression(scope, 1), right: recur(scope) };
    };
    const body = this.function(this.withCapability(outer, "A", capability), depth, [this.name("n")], result);
    return { type: "named", name, capability, recursive, body };
  }

  controlResult(scope, multi) {
    const { uses } = this;
    const value = () => this.expression({ ...scope, resume: undefined }, this.below(2));
    const resume = (method) => this.resume(scope, value(), method);
    const mix = (left, right) => ({ type: "mix", left, right });
    return this.weighted([
      [4, resume],
      [0.5, value],
      [2 * uses.late, () => mix(resume(), value())],
      [1, () => ({ type: "choose", test: value(), left: resume(), right: value() })],
      [multi ? 12 * uses.multi : 0.2, () => mix(resume(), resume())],
      [uses.try / 2, () => resume("throw")],
      [uses.try / 2, () => mix(resume("discard"), value())],
      [2 * uses.stash, () => ({ type: "stash", name: scope.resume })],
      [uses.late, () => this.expression(scope, 2)],
    ]);
  }

  clause(outer, operation, multi) {
    const kind = this.weighted([[3, () => "plain"], [1, () => "abort"], [6, () => "control"]]);
    const depth = this.oneOf([0, 0, 1, 2]);
    const parameters = [this.name("v")];
    if (kind !== "control") return { type: "clause", operation, kind, body: this.function(outer, depth, parameters) };
    const resume = this.name("resume");
    const scope = { ...outer, resume: this.chance(0.2) ? resume : undefined };
    const body = this.function(scope, depth, parameters, (own) => this.controlResult({ ...own, resume }, multi));
    return { type: "clause", operation, kind, resume, body };
  }

  handle(scope, depth, effect, result) {
    const capability = this.name("cap");
    const operations = Object.entries(EFFECTS[effect]).filter(() => result || this.chance(0.85));
    return {
      type: "handle",
      effect,
      capability,
      shallow: Boolean(this.uses.shallow) && this.chance(result ? 0.1 : 0.4),
      opaqueBody: this.chance(this.opacity / 2),
      opaqueClauses: this.chance(this.opacity),
      body: this.function(this.withCapability(scope, effect, capability), depth, [], result),
      clauses: operations.map(([operation, kind]) => this.clause(scope, operation, kind === "multi")),
      onReturn: this.chance(0.3) ? this.function(scope, this.below(2), [this.name("r")]) : undefined,
    };
  }

  program() {
    const shared = this.name("shared");
    const capabilities = { A: [], B: [] };
    let scope = { variables: [shared], constants: [], functions: [], capabilities, handled: [], loops: [] };
    const closures = this.some(3, () => {
      const named = this.named({ ...scope, handled: ["B"] }, 2, "f");
      scope = { ...scope, functions: [...scope.functions, named.name] };
      return named;
    });
    const core = (own) => ({ type: "mix", left: this.expression(own, 3), right: this.expression(own, 2) });
    const nest = ([effect, ...rest]) => (own) =>
      effect ? this.handle(own, rest.length > 0 ? 0 : 3, effect, nest(rest)) : core(own);
    const handled = nest(this.oneOf([["A", "B"], ["B", "A"], ["A", "B", "A"], ["B", "A", "B"]]))(scope);
    const late = { type: "unstash", argument: this.leaf(scope) };
    const result = this.uses.stash ? { type: "mix", left: handled, right: late } : handled;
    return { type: "function", parameters: [], locals: [shared], closures, block: [], result };
  }
}

export const generate = (seed) => new Generator(seed).program();
