// From a program whose values have flowed to what each of its functions needs.
import type { Frame } from "../flow/frames";
import type { Program } from "../program";
import type { Routine } from "../summary/model";
import { followCancellations } from "./cancellation";
import { Requests } from "./requests";
import { findTwins, type Reason } from "./twins";

export type { Reason };

export interface Needs {
  twins: Map<Routine, Reason>;
  /** Whether it must keep its handlers across an `await` or a `yield`, and keep aborts from its `catch`. */
  isCompiled(routine: Routine): boolean;
  /** Whether every built-in that needs its twin is reached by a call that names it. */
  namesBuiltins: boolean;
}

export function findNeeds(program: Program): Needs {
  const { heap, forms } = program;
  let cancelled: Map<Frame, Frame[]>;
  let requests: Requests;
  for (let wasAwake = false; ; wasAwake = true) {
    cancelled = followCancellations(program);
    requests = new Requests(forms);
    // Once a function that suspends has been lost, any call of an unknown function may be a call of it.
    if (wasAwake || !requests.suspends(heap.anyFunction)) break;
    program.wakeAll();
  }
  const twins = findTwins(program, requests, cancelled);

  // A function that performs and has been lost may even run as a getter, so nothing is safe from it.
  const isAnywhere = requests.asks(heap.anyFunction) || requests.asks(heap.anywhere);
  const bodies = forms.installers.flatMap(({ callees }) => [...callees]);
  const installing = forms.installers.flatMap(({ callers }) => callers.flatMap((handler) => handler.callers));
  const frames = [...requests.askers, ...twins.keys(), ...heap.binders, ...bodies, ...installing];
  const routines = new Set(frames.map((frame) => (frame.owner ?? frame).routine));
  const stopsAny = forms.aborts || bodies.includes(heap.anyFunction);
  return {
    twins: new Map([...twins].map(([frame, reason]) => [frame.routine!, reason])),
    namesBuiltins: ![heap.anyFunction, ...heap.unnamed].some(
      (frame) => requests.suspends(frame) || cancelled.has(frame),
    ),
    isCompiled: (routine) => isAnywhere || routines.has(routine) || (stopsAny && routine.awaits),
  };
}
