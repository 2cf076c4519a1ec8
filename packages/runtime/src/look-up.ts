// Finds the handler of an operation. What is remembered is kept in the scope that asked, and so ends with it.
import { SLOTS } from "./effect";
import { escaped, unhandled } from "./errors";
import { type EffectInfo, type Fn, MASK, MOVES, PLAIN, type Route, type Scope } from "./model";
import { R } from "./state";

/** A search of this many steps is worth remembering. */
const FAR = 3;

function searchFar(from: Scope, effect: EffectInfo): Scope | undefined {
  let steps = 0;
  let scope: Scope | undefined = from;
  for (; scope !== undefined && scope.effect !== effect; scope = scope.parent, steps++) {
    const known: Scope | undefined = scope.found?.[effect.slot];
    if (known === undefined || known.effect !== effect) continue;
    scope = known;
    break;
  }
  if (steps > FAR && (from.within & MOVES) === 0) (from.found ??= new Array<Scope>(SLOTS))[effect.slot] = scope;
  return scope;
}

/** The innermost handler or mask of `effect`, from `scope` outward. */
export function innermost(scope: Scope, effect: EffectInfo): Scope | undefined {
  if (scope.effect === effect) return scope;
  const { parent } = scope;
  return parent === undefined || parent.effect === effect ? parent : searchFar(scope, effect);
}

const next = ({ parent, effect }: Scope): Scope | undefined => parent && innermost(parent, effect!);

function ownerOf(scope: Scope | undefined, { owner }: Route): Scope | undefined {
  while (scope !== undefined && scope.capability !== owner) scope = next(scope);
  return scope;
}

/** Goes past other capabilities' handlers, masks, and handlers that have no clause for the operation. */
function searchOn(first: Scope, route: Route): Scope | undefined {
  let scope = route.owner === undefined ? first : ownerOf(first, route);
  for (let skip = 0; scope !== undefined; scope = next(scope)) {
    if (scope.kind & MASK) skip++;
    else if (skip > 0) skip--;
    else if (scope.table === undefined || scope.table[route.index] !== undefined) break;
  }
  return scope;
}

/** The scope whose clause serves `route`, if there is one. */
export function handlerOf(route: Route): Scope | undefined {
  const scope = innermost(R.now.scope, route.effect);
  if (scope === undefined) return undefined;
  const isOwn = route.owner === undefined || route.owner === scope.capability;
  if (isOwn && (scope.table === undefined || scope.table[route.index] !== undefined)) return scope;
  return searchOn(scope, route);
}

export const isPlain = ({ table }: Scope, route: Route): boolean =>
  table === undefined || table[route.index]!.kind === PLAIN;

/** The default for a request that has found no handler. */
export function defaultOf(route: Route): Fn {
  const { operation, effect } = route;
  if (route.owner !== undefined && !ownerOf(innermost(R.now.scope, effect), route)) throw escaped(operation);
  const fallback = effect.defaults?.[operation.name];
  if (!fallback || fallback === operation.inherited) throw unhandled(operation);
  return fallback;
}
