// Some calls may run under handlers that their own callers lack. Nothing is reported of those but under `--strict`.
import { callersOf, Frame, reachable, type Activation, type Link } from "../flow/activations";
import type { Analysis } from "../flow/analysis";
import { keeperOf } from "../flow/packages";

/** Whoever calls the other functions of the package, or of its object, that was given the callback. */
function callersOfKeeper(a: Analysis, { call: { taker } }: NonNullable<Link["edge"]>): Activation[] {
  const calls = taker ? [...(a.packageCallers.get(keeperOf(taker)) ?? [])] : [];
  return calls.flatMap(([callee, callers]) => (callee === taker ? [] : [...callers]));
}

/**
 * May this call have a handler other than `known`? A generator falls back on those that it was made under. A callback
 * that a package keeps, such as a route, has those around any call into its keeper, and a function that nothing here
 * calls may be under any.
 */
export function mayBorrowHandler(a: Analysis, { edge, to: { operation } }: Link, known?: Frame): boolean {
  if (!edge) return false;
  const isGenerator = edge.callee.code?.generator === true;
  const lenders = isGenerator ? (known ? [] : [edge.callee.creator!]) : callersOfKeeper(a, edge);
  const handles = (one: Activation): boolean =>
    one instanceof Frame
      ? one !== known && one.form !== "mask" && one.effects.has(operation.effect!)
      : one.kind === "probe" && !isGenerator;
  const around = (one: Activation): Activation[] => (a.roots.has(one) ? [] : callersOf(one));
  return lenders.some((lender) => lender !== edge.call.caller && [...reachable(lender, around)].some(handles));
}
