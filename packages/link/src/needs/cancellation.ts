// Where a cancellation can go: from a task, through each call whose promise goes straight to an `await` or a `return`.
import { closure, Frame } from "../flow/frames";
import type { Program } from "../program";
import { ANY_GLOBAL, type CallFact } from "../summary/model";

/** Each frame that a cancellation can reach, with those that it goes on to. */
export function followCancellations(program: Program): Map<Frame, Frame[]> {
  const { heap, forms, replaced } = program;
  const namesakes = new Map<string, Frame | undefined>();

  /** Calls whatever is stored under `name`, or is `undefined` if some of that is not known. */
  function namesakesOf(name: string): Frame | undefined {
    if (namesakes.has(name)) return namesakes.get(name);
    const caller = new Frame();
    heap.call(program.namesakes(name), { caller });
    heap.solve();
    return namesakes.set(name, caller.callees.has(heap.anyFunction) ? undefined : caller).get(name);
  }

  function shortCut({ builtin, name = "" }: CallFact): Frame[] | undefined {
    if (!builtin) return undefined;
    if (builtin === "global") return replaced.has(name) || replaced.has(ANY_GLOBAL) ? undefined : [];
    const frame = namesakesOf(name);
    return frame && [frame];
  }

  function next(frame: Frame): Frame[] {
    if (frame === heap.anyFunction) program.wakeAll();
    if (!frame.routine) return [...frame.callees, ...[...frame.performs].flatMap(({ clauses }) => clauses)];
    const module = program.moduleOf(frame);
    if (frame.isDetached && !program.isStoppable(frame)) return [];
    return module.straightCalls(frame.routine).flatMap((fact) => {
      const known = shortCut(fact);
      if (known) return known;
      module.wake(fact);
      heap.solve();
      return module.frameOfCall(fact);
    });
  }

  // Looking into one call can add to the callees of another.
  for (let edges = 0; ;) {
    const graph = new Map<Frame, Frame[]>();
    closure(forms.cancellable, (frame) => graph.set(frame, next(frame)).get(frame)!);
    const found = [...graph.values()].reduce((sum, list) => sum + list.length, 0);
    if (found === edges) return graph;
    edges = found;
  }
}
