// Builders for the commonest nodes, and for the scope in which a node is made.

export const read = (name) => ({ type: "read", name });
export const mix = (left, right) => ({ type: "mix", left, right });
export const run = (argument) => ({ type: "do", argument });
export const log = (argument) => ({ type: "log", argument });

/** A scope lists what the code at one place may mention. Scopes are never changed. */
export const EMPTY_SCOPE = {
  variables: [],
  constants: [],
  functions: [],
  /** For each effect, the other names that a request for it may be made on: capabilities and aliases. */
  targets: { A: [], B: [], C: [] },
  /** The effects that are likely to have a handler. */
  handled: [],
  loops: [],
  /** Declarations of the module. */
  lateConstants: [],
  slots: [],
  hooks: [],
  providers: [],
  /** The continuation, the handler that `this` is, and the class whose `#secret` can be read. */
  resume: undefined,
  self: undefined,
  secret: undefined,
};

export const adding = (scope, list, ...items) => ({ ...scope, [list]: [...scope[list], ...items] });

export const withTarget = (scope, effect, name) => ({ ...scope, targets: adding(scope.targets, effect, name) });

export const withCapability = (scope, effect, name) => adding(withTarget(scope, effect, name), "handled", effect);
