// What the exports of `effc/std` do with their arguments. One with no model here may do whatever unread code may.
import { STD, type StdFunction } from "@effc/semantics";
import type { Forms } from "./forms";
import { argument, type Heap } from "./heap";
import { type Call, Cell, Frame, Value } from "./solver";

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

  function runs({ at, each, detached, gives }: StdFunction & { does: "run" }, call: Call): void {
    const frame = new Frame();
    forms.roots.add(frame);
    if (detached) forms.cancels = true;
    frame.callees.add(suspension);
    const given = argument(call, at);
    const bodies = each ? heap.elements(given, frame) : given;
    const { outside } = heap;
    heap.call(bodies, { caller: frame, self: outside, more: outside, result: outside, depth: call.depth + 1 });
    waits({
      ...call,
      caller: detached ? undefined : call.caller,
      args: call.args.filter((_, index) => index !== at),
      result: gives ? new Cell() : call.result,
    });
    if (gives === "fiber") heap.add(call.result, fiber);
    if (gives === "array") heap.add(call.result, heap.newArray(outside));
  }

  function performs(call: Call): void {
    forms.letPerform();
    heap.callUnknown({ ...call, self: heap.empty });
  }

  for (const [name, facts] of Object.entries(STD)) {
    if (facts.does === "plain") define(name, performs);
    else if (facts.does === "wait") define(name, waits);
    else if (facts.does === "run") define(name, (call) => runs(facts, call));
  }
  heap.partial.set(namespace, onOpen);
  heap.whenEscaped(namespace, onOpen);
  return namespace;
}
