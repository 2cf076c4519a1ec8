// Calls into a package that knows nothing of effects. It handles none, and unless it is compiled it is a barrier. What
// matters is when it calls back: a table says so for a few packages, and for the others we go only as far as the types
// and the use of the result allow.
import { calleeOf, excerpt, isDiscarded } from "../syntax/nodes";
import { Activation, Arguments, BARRIER, GUESSED, type Call } from "./activations";
import type { Analysis } from "./analysis";
import { callback, defer, invoke } from "./calls";
import { FORGETS, giveAway, isWorthTypes } from "./foreign";
import { get, ownNames, settle, type Place } from "./objects";
import { renderElsewhere } from "./react/render";
import { Closure, Foreign, isFunction, Native, NONE, Thing, unionOf, type Values } from "./values";

interface Timing {
  /** The function, as `Foreign` spells its path. */
  readonly path: RegExp;
  /** It loses the handlers only at an `await` of its own, so not if it is compiled. */
  readonly awaits?: true;
  /** It gives a function, and calls back some time after that is called. */
  readonly wraps?: true;
  /** The callbacks are these properties of its options. */
  readonly options?: readonly string[];
}

/** Functions that can call back after they have returned, and so with no handlers. */
const LATER: readonly Timing[] = [
  { path: /^p-limit(?:\.default)?\(\)(?:\.map)?$/ },
  { path: /^p-limit\.limitFunction$/, wraps: true },
  { path: /^p-(?:map|retry)(?:\.default)?$/, awaits: true },
  { path: /^kysely\.Kysely\(\)\.(?:transaction|connection)\(\)\.execute$/, awaits: true },
  { path: /^lodash(?:-es)?[./](?:debounce|throttle)(?:\.js)?$/, wraps: true },
  { path: /^lodash(?:-es)?[./](?:defer|delay)(?:\.js)?$/ },
  { path: /^@tanstack\/react-query\.use(?:\w*Query|Mutation)$/, options: ["queryFn", "mutationFn"] },
];

const LISTENS = /^(?:on|once|addListener|prependListener|addEventListener)$/;

export const anything = (values: Values): Arguments => new Arguments([], values);

export function uncompiled(call: Call, args: Values, flags = 0, written = call.site): Call {
  const barrier = `${excerpt(calleeOf(written))}, which effc does not compile`;
  return { ...callback(call, anything(args), NONE, false), flags: BARRIER | flags, barrier };
}

const compiled: typeof uncompiled = (call, args, flags = 0) => ({
  ...callback(call, anything(args), NONE, false),
  flags: (call.flags ?? 0) | flags,
});

const rootOf = (value: Foreign): Foreign => (value.parent ? rootOf(value.parent) : value);

function firstObjectOf(value: Foreign): Foreign | undefined {
  return (value.parent && firstObjectOf(value.parent)) ?? (value.name === "()" ? value : undefined);
}

/** What may keep the callbacks of a function: the application, for `new Application().get`, or else its package. */
export const keeperOf = (callee: Foreign): Foreign => firstObjectOf(callee) ?? rootOf(callee);

/** A call into a keeper, or one that is given it, may run the callbacks that it keeps. */
function noteCaller(a: Analysis, callee: Foreign, { caller, args }: Call): void {
  const given = args.all.flatMap((value) => (value instanceof Foreign && firstObjectOf(value)) || []);
  for (const keeper of [keeperOf(callee), ...given]) {
    const callers = a.packageCallers.get(keeper) ?? new Map<Foreign, Set<Activation>>();
    a.packageCallers.set(keeper, callers.set(callee, (callers.get(callee) ?? new Set<Activation>()).add(caller)));
  }
}

/** Calls `callees` at a time that we cannot know, so that what they perform is counted nowhere. */
export function keep(a: Analysis, { caller, site }: Place, callees: Values, args: Arguments): Values {
  if (callees.length === 0) return NONE;
  const keeper = caller.once(site, "kept", () => new Activation("kept", site, caller));
  return settle(a, invoke(a, callees, { caller: keeper, site, self: NONE, args, callback: true }));
}

function functionsInOptions(a: Analysis, call: Call): Values {
  const isOptions = (value: Thing): boolean => value.shape === "object" && !value.hasAccessors;
  const objects = call.args.all.filter((value): value is Thing => value.constructor === Thing).filter(isOptions);
  const members = unionOf(objects, (one) => unionOf(ownNames(a, one), (name) => get(a, call, [one], name)));
  return members.filter((value) => value instanceof Closure);
}

export function callPackage(a: Analysis, callee: Foreign, call: Call): Values {
  const given = [callee.child("()")];
  noteCaller(a, callee, call);
  renderElsewhere(a, call, call.args.all);
  const callbacks = call.args.all.filter(isFunction);
  const hooks = functionsInOptions(a, call);
  if (!isWorthTypes(a, [...callbacks, ...hooks]) || FORGETS.test(callee.name)) return (giveAway(a, call), given);

  const isCompiled = a.sources.compiles?.(rootOf(callee).name);
  const timing = LATER.find(({ path, awaits }) => path.test(callee.path) && !(awaits && isCompiled));
  if (timing?.wraps) return wrap(a, call, callbacks, (held, use) => settle(a, defer(a, use, held, use.args)));
  if (timing) {
    const named = timing.options && unionOf(timing.options, (name) => get(a, call, call.args.at(0), name));
    // It is taken to wait for the promise of an async callback, here and below.
    settle(a, defer(a, call, named?.filter(isFunction) ?? callbacks, anything(given)));
    return given;
  }

  giveAway(a, call);
  const signature = a.sources.types.signatureAt(call.site);
  if (signature && !signature.takesCallback) return given;
  const through = isCompiled ? compiled : uncompiled;
  if (signature?.gives === "wrapper" && callbacks.length > 0)
    return wrap(a, call, callbacks, (held, use) =>
      invoke(a, held, { ...through(use, NONE, 0, call.site), args: use.args }),
    );

  // The functions among its options may be for now or for later, and so may those that go into an object that it gives.
  keep(a, call, hooks, anything(given));
  const gives = isDiscarded(call.site) && signature?.gives !== "answer" ? "receipt" : signature?.gives;
  if (gives === "object" || LISTENS.test(callee.name)) keep(a, call, callbacks, anything(given));
  else {
    const taker = gives === "answer" && !firstObjectOf(callee) ? undefined : callee;
    settle(a, invoke(a, callbacks, { ...through(call, given, signature ? 0 : GUESSED), taker }));
  }
  return given;
}

/** What `memoize(f)` or `debounce(f)` gives: a function that calls `f`. */
function wrap(a: Analysis, at: Place, callbacks: Values, run: (held: Values, use: Call) => Values): Values {
  const { caller, site } = at;
  const wrapper: Native = caller.once(
    site,
    "wrapper",
    () => new Native(caller, (use) => run(a.read(wrapper.held), use)),
  );
  a.write(wrapper.held, callbacks);
  return [wrapper];
}
