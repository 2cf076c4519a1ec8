// Calls from an async function, which can wait in the middle of a call: for a control clause of `handleAsync`, or under
// `runAsync` for anything that a fiber can.
import { runLayer } from "../machine/layers";
import { runMachine } from "../machine/run";
import { PROMISED, type Running, SEAM, type Suspension } from "../model";
import { inScope } from "../scope";
import { BOTTOM, R } from "../state";

/** With `callee`, `value` is the promise of that call, and nobody else holds it. */
export type Finish = (value: unknown, threw: boolean, callee?: Running) => void;

const canPark = ({ clause }: Suspension): boolean => clause!.park !== undefined;

/** Runs the twin `step`, and tells `finish` how it ends: at once, or after it has been resumed, and then gives true. */
export function runParking(step: () => unknown, finish: Finish): boolean {
  const { depth, scope, task } = R;
  let value: unknown;
  let threw = false;
  let callee: Running | undefined;
  R.depth = 0;
  R.level++;
  try {
    value = step();
    if (R.paused?.why === PROMISED && R.paused.frames === BOTTOM) callee = R.promised;
    if (R.paused !== undefined) value = runMachine(canPark);
  } catch (error) {
    R.paused = undefined;
    value = error;
    threw = true;
  } finally {
    R.depth = depth;
    R.level--;
  }
  const request = R.paused;
  if (request === undefined) return (finish(value, threw, callee), false);
  R.paused = undefined;
  request.clause!.park!(request, (answer, raises) => {
    const goOn = (): unknown => runLayer(scope, SEAM, request.frames, request.inner, answer, raises);
    const outer = R.task;
    R.task = task;
    try {
      inScope(scope, runParking, undefined, [goOn, finish]);
    } finally {
      R.task = outer;
    }
  });
  return true;
}
