// The host's own async context: `AsyncLocalStorage` on Node, Bun and Deno. Its stores hold for the length of a native
// call, so a continuation that is captured through one makes that call again each time that it is resumed.
import type * as Hooks from "node:async_hooks";
import { afterwards, callBack, withCells } from "../machine/frames";
import { runLayer } from "../machine/layers";
import { runMachine } from "../machine/run";
import { type Cell, type Fn, OWN, PROMISED, RESETS, SEAM, type Segment, type Suspension } from "../model";
import { inScope } from "../scope";
import { twin } from "../stamps";
import { apply, BOTTOM, R } from "../state";

type Host = { process?: { getBuiltinModule?(name: "node:async_hooks"): typeof Hooks } };

export const hooks: typeof Hooks | undefined = /* @__PURE__ */ (() =>
  (globalThis as Host).process?.getBuiltinModule?.("node:async_hooks"))();

/** Calls `step` inside a native call, and returns what that does. */
export type Wrap = (step: () => unknown) => unknown;

const always = (): boolean => true;

/** A frame stands for all that was captured inside the native call, so it must hold the cells of that too. */
function addCells(captured: Pick<Suspension, "frames" | "inner">): void {
  const cells: (Cell | undefined)[] = [];
  let single = false;
  for (let part: typeof captured | undefined = captured; part !== undefined; part = part.inner) {
    const { scope, lift } = part as Segment;
    if (lift === OWN && scope.kind & RESETS) cells.push(scope.clauses as object as Cell);
    for (let { shared } = part.frames; shared !== undefined; shared = shared.next) {
      cells.push(...shared.cells);
      single ||= shared.single;
    }
  }
  if (single || cells.length > 0) withCells(undefined, cells, single);
}

/** Runs the twin `step` inside `wrap`. */
export function around(wrap: Wrap, step: () => unknown): unknown {
  const { scope, depth } = R;
  const whole = (): unknown => {
    const value = step();
    return R.paused === undefined || R.paused.why === PROMISED ? value : runMachine(always);
  };
  // With `effc/context` the handlers are one of the stores that `wrap` may change.
  const value = wrap(R.isAmbient ? () => inScope(scope, whole, undefined, []) : whole);
  const request = R.paused;
  R.depth = depth;
  if (request === undefined || request.why === PROMISED) return value;
  const { frames, inner } = request;
  const again = (threw: boolean) => (answer: unknown) =>
    around(wrap, () => runLayer(scope, SEAM, frames, inner, answer, threw));
  request.frames = BOTTOM;
  request.inner = undefined;
  const pending = afterwards(again(false), again(true));
  addCells({ frames, inner });
  return pending;
}

function installStorageTwins(): void {
  if (hooks === undefined) return;
  const { run, exit, enterWith } = hooks.AsyncLocalStorage.prototype as unknown as Record<string, Fn | undefined>;
  const { runInAsyncScope } = hooks.AsyncResource.prototype;
  twin(run!, function (this: unknown, store: unknown, callback: Fn, ...args: unknown[]) {
    return around(
      (step) => apply(run!, this, [store, step]),
      () => callBack(callback, null, args),
    );
  });
  twin(runInAsyncScope, function (this: unknown, callback: Fn, self: unknown, ...args: unknown[]) {
    return around(
      (step) => apply(runInAsyncScope, this, [step]),
      () => callBack(callback, self, args),
    );
  });
  if (exit)
    twin(exit, function (this: unknown, callback: Fn, ...args: unknown[]) {
      return around(
        (step) => apply(exit, this, [step]),
        () => callBack(callback, null, args),
      );
    });
  if (enterWith)
    twin(enterWith, function (this: unknown, store: unknown) {
      R.hasEntered = true;
      return apply(enterWith, this, [store]);
    });
}

/** Gives its argument back. A bundle that keeps it has the twins of `run` and its like. */
export const adoptStorage = /* @__PURE__ */ (() => (installStorageTwins(), (method: unknown): unknown => method))();
