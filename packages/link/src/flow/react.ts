// What `effc/react` does. Its providers get their handlers as props, so the elements that make them are followed too.
import type { Forms } from "./forms";
import { Frame } from "./frames";
import { argument, type Heap } from "./heap";
import { type Call, type Cell, Value } from "./solver";
import type { Library } from "./std";

export const REACT = "effc/react";
/** The modules whose functions make an element of a type and its props. */
export const JSX_RUNTIMES = ["react/jsx-runtime", "react/jsx-dev-runtime"];

export function reactModules(heap: Heap, forms: Forms, library: Library): { effc: Value; jsx: Value } {
  /** Any of the providers may be around any callback. They stand between these two frames, and so get their twins. */
  const [providers, innermost] = [new Frame({ text: "<Handlers>" }), new Frame()];
  const callbacks = new Frame();
  for (const frame of [providers, innermost]) forms.roots.add(frame);
  innermost.involve();
  const body = heap.holding(
    new Value("function", ({ caller, result }) => {
      for (const frame of [providers, innermost]) caller?.calls(frame);
      heap.add(result, heap.unknown);
    }),
  );

  function provide(props: Cell): void {
    const inside = { caller: providers, result: heap.outside, depth: 1 };
    heap.each(heap.own(props, "with"), (wrapper) => {
      heap.invoke(wrapper, heap.callWith({ ...inside, args: [body] }));
      // A function that has been lost can be told from no other, so the callbacks are lost with it.
      if (wrapper === heap.unknown) heap.anyFunction.calls(callbacks);
    });
    const args = [heap.own(props, "effect"), body, heap.own(props, "clauses")];
    forms.handle(heap.callWith({ ...inside, args }), "provided");
    for (const key of ["children", "deps"]) heap.flow(heap.own(props, key), heap.outside);
    forms.aborts = true;
  }

  /** The frame in which a hook calls its argument. */
  function under(name: string, call: Call): Frame {
    const frame = callbacks.calls(new Frame({ text: name, module: call.written?.module }));
    forms.roots.add(frame);
    forms.installers.push(frame);
    return frame;
  }

  const effc = new Value("namespace");
  const Handlers = forms.define(effc, "Handlers", (call) => provide(argument(call, 0)));
  forms.define(effc, "useHandled", (hook) => {
    const frame = under("useHandled", hook);
    const handled = new Value("function", (call) => {
      for (const callee of [frame, providers]) call.caller?.calls(callee);
      heap.call(argument(hook, 0), { ...call, caller: frame, result: heap.outside, depth: call.depth + 1 });
      heap.add(call.result, heap.unknown);
    });
    heap.track(handled);
    heap.add(hook.result, handled);
  });
  forms.define(effc, "useTask", (hook) => {
    library.apply("scope", { tasks: [0], isRegion: true }, { ...hook, caller: under("useTask", hook) });
  });

  const jsx = new Value("namespace");
  const element = new Value("builtin", (call) =>
    heap.each(argument(call, 0), (type) => {
      if (type === Handlers) provide(argument(call, 1));
      heap.callUnknown(type === Handlers ? heap.callWith({ result: call.result }) : { ...call, caller: undefined });
    }),
  );
  for (const name of ["jsx", "jsxs", "jsxDEV"]) heap.put(jsx, name, heap.holding(element));
  return { effc, jsx };
}
