// Which frames need a twin, and why. There are three reasons, and each is a path of calls through the frame.
import { closure, type Frame, type Label } from "../flow/frames";
import { append } from "../lists";
import type { Program } from "../program";
import type { Requests } from "./requests";

export interface Reason {
  kind: "capture" | "depth" | "cancellation";
  /** From where twins start to run, through the frame, to what needs them. */
  chain: () => Label[];
}

type Tree = Map<Frame, Frame | undefined>;
const LONGEST_SHOWN = 30;

/** From `frame` to the root of `tree`. */
function pathIn(tree: Tree, frame: Frame): [labels: Label[], end: Frame] {
  const labels: Label[] = [];
  for (let steps = 0, next = tree.get(frame); next; next = tree.get((frame = next))) {
    if (++steps > LONGEST_SHOWN) return [[...labels, { text: "..." }], frame];
    if (next.label) labels.push(next.label);
  }
  return [labels, frame];
}

function reversed(graph: Iterable<[Frame, Iterable<Frame>]>): (frame: Frame) => Frame[] {
  const callers = new Map<Frame, Frame[]>();
  for (const [frame, callees] of graph) for (const callee of callees) append(callers, callee, frame);
  return (frame) => callers.get(frame) ?? [];
}

export function findTwins(program: Program, requests: Requests, cancelled: Map<Frame, Frame[]>): Map<Frame, Reason> {
  const { forms, heap } = program;
  const reasons = new Map<Frame, Reason>();

  /** Gives the reason to each frame that is in both trees. */
  function between(kind: Reason["kind"], above: Tree, below: Tree, last?: (end: Frame) => Label[]): void {
    for (const frame of below.keys()) {
      if (!frame.routine?.isWritten || !above.has(frame) || reasons.has(frame)) continue;
      const chain: Reason["chain"] = () => {
        const [rest, end] = pathIn(below, frame);
        return [...pathIn(above, frame)[0].reverse(), frame.label!, ...rest, ...(last?.(end) ?? [])];
      };
      reasons.set(frame, { kind, chain });
    }
  }

  // It stands between a control handler, or an async function that can be parked, and a request that is captured.
  const { suspending } = requests;
  const starts = [...forms.roots, ...suspending.filter(({ isAsync }) => isAsync && forms.parks)];
  const inPlace = ({ callees }: Frame): Frame[] => [...callees].filter(({ isDetached }) => !isDetached);
  const running = closure(starts, (frame) => [
    ...inPlace(frame),
    ...[...frame.performs].flatMap((each) => each.clauses),
  ]);
  const performers = suspending.filter((frame) => requests.capturedIn(frame));
  const captured = closure(performers, ({ isDetached, callers }) =>
    isDetached ? [] : callers.filter((caller) => requests.suspends(caller)),
  );
  between("capture", running, captured, (end) => {
    const operation = requests.capturedIn(end);
    if (operation === forms.resumption) return [{ text: "resume" }];
    // A function of effc/std has a label of its own.
    return operation && (end.routine || !end.label) ? [{ text: `perform ${operation.name}` }] : [];
  });

  // It stands between two control handlers. A recursion through them must not use up the native stack.
  const isKnown = (frame: Frame): boolean => frame !== heap.anyFunction;
  const inner = closure(forms.roots, (frame) => inPlace(frame).filter(isKnown));
  const outer = closure(forms.roots, ({ isDetached, callers }) => (isDetached ? [] : callers.filter(isKnown)));
  between("depth", inner, outer);

  // It is an async function that a cancellation reaches, or hands on the promise of one.
  const stopped = [...cancelled.keys()].filter((frame) => program.isStoppable(frame));
  between(
    "cancellation",
    closure(forms.cancellable, (frame) => cancelled.get(frame)!),
    closure(stopped, reversed(cancelled)),
  );
  return reasons;
}
