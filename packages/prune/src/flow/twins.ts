// From the facts of all the files to the functions that need no twin.
//
// A function needs its twin only if it can stand on the stack between a handler that has a control clause and either a
// `perform` that reaches such a clause or a call of `resume`. So it must lie on a path of calls from the one to the other.
import type { Facts } from "../facts/model";
import type { Module, Program } from "../program";
import { installBuiltins } from "./builtins";
import { Forms } from "./forms";
import { Heap } from "./heap";
import { type Exports, LinkedFile } from "./link";
import type { Cell, Frame } from "./solver";
import { stdNamespace } from "./std";

function closure(start: Iterable<Frame>, next: (frame: Frame) => Iterable<Frame>): Set<Frame> {
  const found = new Set(start);
  for (const frame of found) for (const other of next(frame)) found.add(other);
  return found;
}

/** A cancellation follows the promises of the `stoppable` async functions too, and only twins pass those on. */
function framesBetween(roots: Frame[], stoppable: Set<Frame>): Set<Frame> {
  const calleesOf = ({ callees }: Frame): Frame[] => [...callees].filter(({ isAsync }) => !isAsync);
  const reached = closure(roots, calleesOf);
  const callers = new Map([...reached].map((frame): [Frame, Frame[]] => [frame, []]));
  for (const frame of reached) for (const callee of calleesOf(frame)) callers.get(callee)!.push(frame);
  const tasksOf = ({ callees }: Frame): Frame[] => [...callees].filter((callee) => stoppable.has(callee));
  const ends = [...reached].filter((frame) => frame.captures || tasksOf(frame).length > 0);
  // An async function hands its promise over as a twin too, even if it calls nothing that waits.
  return new Set([...closure(ends, (frame) => callers.get(frame)!), ...ends.flatMap(tasksOf)]);
}

/** The places of each module's functions that need no twin, or `undefined` if there is no control handler after all. */
export function spareTwins(program: Program, facts: Map<Module, Facts>): Map<Module, string[]> | undefined {
  const heap = new Heap();
  const builtin = installBuiltins(heap, new Set([...facts.values()].flatMap(({ replaced }) => [...replaced])));
  const forms = new Forms(heap);
  const exportsOf = (cell: Cell): Exports => ({ import: cell, require: cell });
  const unread = exportsOf(heap.outside);
  const known = new Map([
    ["effc", exportsOf(heap.holding(forms.namespace))],
    ["effc/std", exportsOf(heap.holding(stdNamespace(heap, forms, () => forms.open())))],
  ]);

  const files = new Map([...facts].map(([module, own]) => [module, new LinkedFile(heap, own)]));
  for (const [module, file] of files) {
    const modules = (specifier: string): Exports[] =>
      known.has(specifier)
        ? [known.get(specifier)!]
        : (module.links.get(specifier) ?? [undefined]).map((target) => (target ? files.get(target)! : unread));
    file.link({ builtin, modules });
    if (!program.exposed.has(module)) continue;
    heap.flow(file.import, heap.outside);
    heap.flow(file.require, heap.outside);
  }
  if (program.open) forms.open();
  heap.solve();
  if (forms.roots.size === 0) return undefined;

  const all = [...files.values()].flatMap(({ frames }) => [...frames.values()]);
  const parked = forms.parks || forms.cancels ? [...forms.asyncHandlers, ...all.filter(({ isAsync }) => isAsync)] : [];
  // The async functions of an installed package are never stopped.
  const own = [...files].filter(([{ file, isBystander }]) => !isBystander || !/[\\/]node_modules[\\/]/.test(file));
  const stoppable = forms.cancels ? own.flatMap(([, { frames }]) => [...frames.values()]) : [];
  const needed = framesBetween([...forms.roots, ...parked], new Set(stoppable.filter(({ isAsync }) => isAsync)));
  const spare = ({ frames }: LinkedFile): string[] =>
    [...frames.keys()].filter((place) => !needed.has(frames.get(place)!));
  return new Map([...files].map(([module, file]) => [module, spare(file)]));
}
