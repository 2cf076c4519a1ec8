// Abort and control clauses come into being here. A bundle whose handlers are all known to be plain leaves this out,
// and with it all that unwinds or waits.
import { abortTo } from "./abort";
import { beginTask } from "./async/progress";
import { expected, nameOf, uncapturable } from "./errors";
import { ABORT, CONTROL, type Fn, type Handler } from "./model";
import { checkedScope, newClause, type ReadClause, readPlain } from "./scope";
import { R } from "./state";

const readClause: ReadClause = (operation, written) => {
  if (written === undefined || written === operation.inherited) return undefined;
  if (typeof written === "function") return readPlain(operation, written);
  const { abort, control } = (written ?? {}) as { abort?: Fn; control?: Fn };
  if (typeof abort === "function" && !control) return newClause(ABORT, operation, abort, written);
  if (typeof control === "function" && !abort) return newClause(CONTROL, operation, control, written);
  throw expected(`a function, { abort } or { control } as the clause for ${nameOf(operation)}`, written);
};

/** The scope of a `handle` with clauses of any kind. */
export const handlerScope = /* @__PURE__ */ (() => {
  R.unwind ??= (scope, clause, args, above) =>
    clause.kind === ABORT ? abortTo(scope, clause, args) : uncapturable(scope, clause, above);
  R.beginTask ??= beginTask;
  return (effects: unknown, body: unknown, clauses: unknown, kind: number): Handler =>
    checkedScope(effects, body, clauses, kind, readClause);
})();
