// What the exports of `effc/std` do with their arguments. One that is not listed may do anything that unread code may.
import type { Forms } from "./forms";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Frame, Value } from "./solver";

/** These have no control clause. They perform effects of their own, and call what they are given. */
export const WITHOUT_CONTROL = [
  ...["state", "reader", "writer", "failure", "withResources", "acquire", "defer", "transaction", "onRollback"],
  ...["now", "virtualClock", "StdError"],
];

/** These suspend the fiber that calls them. */
export const WAITING = ["wait", "sleep", "pause"];

/** These may suspend too, and run the argument at this position, or each element of it, under a control handler. */
export const RUNNING = { runFibers: 0, scope: 0, shield: 0, retry: 0, timeout: 1, all: 0, race: 0, fork: 0, runAsync: 0 };

export function stdNamespace(heap: Heap, forms: Forms, onOpen: () => void): Value {
  const namespace = new Value("namespace");
  const define = (name: string, model: (call: Call) => void): void =>
    heap.put(namespace, name, heap.holding(new Value("builtin", model)));

  const suspension = new Frame();
  suspension.captures = true;
  // Options and promises escape, and the scheduler calls their functions.
  suspension.callees.add(heap.anyFunction);
  const waits = (call: Call): void => {
    call.caller?.callees.add(suspension);
    heap.callUnknown({ ...call, self: heap.empty });
  };

  const fiber = new Value("namespace");
  for (const method of ["join", "cancel"]) heap.put(fiber, method, heap.holding(new Value("function", waits)));

  function runs(name: string, position: number, call: Call): void {
    const frame = new Frame();
    forms.roots.add(frame);
    frame.callees.add(suspension);
    const given = argument(call, position);
    const bodies = name === "all" || name === "race" ? heap.elements(given, frame) : given;
    const { outside } = heap;
    heap.call(bodies, { caller: frame, self: outside, more: outside, result: outside, depth: call.depth + 1 });
    waits({
      ...call,
      // `runAsync` starts its fibers inside a promise, so its caller is never captured.
      caller: name === "runAsync" ? undefined : call.caller,
      args: call.args.filter((_, index) => index !== position),
      result: name === "fork" || name === "all" ? new Cell() : call.result,
    });
    if (name === "fork") heap.add(call.result, fiber);
    if (name === "all") heap.add(call.result, heap.newArray(outside));
  }

  for (const name of WITHOUT_CONTROL) {
    define(name, (call) => {
      forms.letPerform();
      heap.callUnknown({ ...call, self: heap.empty });
    });
  }
  for (const name of WAITING) define(name, waits);
  for (const [name, position] of Object.entries(RUNNING)) define(name, (call) => runs(name, position, call));
  heap.partial.set(namespace, onOpen);
  heap.whenEscaped(namespace, onOpen);
  return namespace;
}
