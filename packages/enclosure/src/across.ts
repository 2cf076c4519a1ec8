// Carries the scope across an `await` in a browser, which has no hook for it.
import { isConfined, keepScope } from "./call";
import { R } from "./handlers";
import { nodeProcess } from "./values";

const { then } = Promise.prototype;

/**
 * The operand of an `await`. The function goes on in the microtask between two of ours, as reactions to one promise
 * run in the order in which they were added.
 */
export function across(value: unknown): unknown {
  if (nodeProcess || !isConfined()) return value;
  const scope = keepScope();
  let outside = scope;
  const enter = (): void => void ((outside = R.scope), (R.scope = scope));
  const leave = (): void => void (R.scope = outside);
  const gate: Promise<unknown> = new Promise((resolve, reject) => {
    const open = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
      then.call(gate, leave, leave);
      settle(outcome);
    };
    then.call(Promise.resolve(value), open(resolve), open(reject));
  });
  then.call(gate, enter, enter);
  return gate;
}
