// Calls from an async function, which can wait for a control clause of `handleAsync` in the middle of a call.
import { runLayer } from "../machine/layers";
import { runMachine } from "../machine/run";
import { SEAM } from "../model";
import { inScope } from "../scope";
import { R } from "../state";

export type Finish = (value: unknown, threw: boolean) => void;

/** Runs the twin `step`, and tells `finish` how it ends: at once, or after a clause has resumed it, and then gives true. */
export function runParking(step: () => unknown, finish: Finish): boolean {
  const { depth, scope } = R;
  let value: unknown;
  let threw = false;
  R.depth = 0;
  R.level++;
  try {
    value = step();
    if (R.paused !== undefined) value = runMachine(true);
  } catch (error) {
    R.paused = undefined;
    value = error;
    threw = true;
  } finally {
    R.depth = depth;
    R.level--;
  }
  const request = R.paused;
  if (request === undefined) return (finish(value, threw), false);
  R.paused = undefined;
  request.clause!.park!(request, (answer, raises) => {
    const goOn = (): unknown => runLayer(scope, SEAM, request.frames, request.inner, answer, raises);
    inScope(scope, runParking, undefined, [goOn, finish]);
  });
  return true;
}
