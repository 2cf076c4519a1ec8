// A syscall from an enclosure is performed as an effect. Its default clause asks the policy, and then Node.
import { effect, type Effect, type Op, perform } from "@effc/index";
import { audit, noteSyscall } from "../audit";
import { refuseChanges } from "../builtins/writes";
import { calls, isConfined, within } from "../call";
import type { Division } from "../division";
import { isAbort, R, type Scope } from "../handlers";
import { outward } from "../membrane/cross";
import { endsConfinement, type Rule, type SyscallKind } from "../policy";
import { hasCaller, isViolation } from "../streams";
import { apply, type Fn, freeze, replace } from "../values";
import { deny, ENDS_CONFINEMENT } from "../violation";
import { covers, spellRule } from "./rules";

export interface SyscallRequest {
  /** Such as `fs.readFile`, whichever of its three styles was called; `net.connect`; `fetch`; `env.get`. */
  readonly name: string;
  /** What it needs of a policy: `fs:read`, `net`, `env`, ... */
  readonly kind: SyscallKind;
  /** The real absolute path, the `host:port` or the name of the variable, where there is one. */
  readonly target: string | undefined;
  /** Without the callback. */
  readonly args: readonly unknown[];
  readonly enclosure: string;
  /** Whether the policy allows it. */
  readonly allowed: boolean;
  /** Makes the real call if the policy allows it, and throws the violation if not. Return its result. */
  proceed(): unknown;
  /** Throws a violation, whatever the policy says. */
  refuse(): never;
}

export interface Syscalls {
  /** Any answer but that of `proceed` is the call's result: its return value, its promise's, or its callback's. */
  request(request: SyscallRequest): Op<unknown>;
}

export const Syscall: Effect<Syscalls> = effect<Syscalls>(
  "Syscall",
  { request: "once" },
  { request: (request) => request.proceed() },
);

const grants = (division: Division, need: Rule): boolean => division.rules.some((rule) => covers(rule, need));

/** In an audit the answer is no, so that the caller goes on to `demandSyscall`. */
export const allows = (need: Rule): boolean => !audit.on && calls().every(({ division }) => grants(division, need));

export function refuseSyscall(division: Division, name: string, need: Rule, because?: string): never {
  const line = spellRule(need, division.base);
  const lines = [...division.rules.map((rule) => spellRule(rule, division.base)), line];
  const allow = `syscalls: ${need.kind === "all" ? '"all"' : `[${lines.map((text) => JSON.stringify(text)).join(", ")}]`}`;
  const what = `use ${name} (${need.kind === "all" ? "not classified" : line})`;
  const note = endsConfinement(need.kind) ? ENDS_CONFINEMENT : undefined;
  return deny(division, { access: line, what, allow: because ? undefined : allow, because, note });
}

export function demandSyscall(name: string, needs: readonly Rule[]): void {
  for (const { division } of calls()) {
    for (const need of needs) {
      if (audit.on) noteSyscall(division, need);
      else if (!grants(division, need)) refuseSyscall(division, name, need);
    }
  }
}

/** Set while Node carries a request out. The steps that it takes are checked too, but are no requests of their own. */
let proceeding = false;

function hasHandler(scope: Scope | undefined): boolean {
  while (scope && !scope.capability) scope = scope.parent;
  return scope !== undefined;
}

/** `answered` turns a handler's own answer into the result. */
export function syscall(name: string, needs: Rule[], args: unknown[], run: () => unknown, answered?: Fn): unknown {
  refuseChanges();
  if (needs.length === 0) return run();
  if (proceeding) return (demandSyscall(name, needs), run());
  const { scope } = R;
  const [{ division }] = calls();
  let proceeded = false;
  let result: unknown;
  const carryOut = (): unknown => {
    demandSyscall(name, needs);
    proceeded = proceeding = true;
    try {
      return (result = run());
    } finally {
      proceeding = false;
    }
  };
  // A request costs as much as a quick syscall does.
  if (!hasHandler(scope)) return carryOut();
  const request: SyscallRequest = {
    name,
    kind: needs[0].kind,
    target: needs[0].target,
    enclosure: division.name,
    get args() {
      return within(scope, () => args.filter((arg) => typeof arg !== "function").map((arg) => outward(arg, division)));
    },
    get allowed() {
      return audit.on || within(scope, () => needs.every(allows));
    },
    proceed: () => within(scope, carryOut),
    refuse: () => within(scope, () => refuseSyscall(division, name, needs[0], "A handler of Syscall refused it.")),
  };
  const answer = perform(Syscall.request(freeze(request)));
  if (proceeded) return answer === undefined ? result : answer;
  return answered ? answered(answer) : answer;
}

export interface Gate {
  name: string;
  /** What the call needs. It may put plain copies in `args`, so that Node is given just what was judged. */
  needs(args: unknown[], self: unknown): Rule[];
  /** How the result is given. Default: as the return value. */
  style?: "callback" | "promise";
  /** Brings a handler's answer into the form that the caller asked for. */
  shape?(answer: unknown, args: unknown[]): unknown;
  /** Takes the place of the real call, once that is allowed. */
  run?(original: Fn, self: unknown, args: unknown[], needs: Rule[]): unknown;
  /** For a call that makes or starts a stream: gives the result of one that fails with `error`. */
  fail?(error: Error, self: unknown, args: unknown[]): unknown;
}

function pass({ name, needs, style, shape, run, fail }: Gate, original: Fn, self: unknown, args: unknown[]): unknown {
  const shaped = (answer: unknown): unknown => (shape ? shape(answer, args) : answer);
  const callback =
    style === "callback" ? (args.findLast((arg) => typeof arg === "function") as Fn | undefined) : undefined;
  const later = (answer: unknown): unknown => {
    const promise = Promise.resolve(answer).then(shaped);
    if (style === "promise") return promise;
    // Outside the promise, so that what the callback throws is thrown as it always is.
    const call = (...outcome: unknown[]): void => queueMicrotask(() => callback?.(...outcome));
    return void promise.then((value) => (name === "fs.exists" ? call(value) : call(null, value)), call);
  };
  try {
    const needed = needs(args, self);
    const real = (): unknown => (run ? run(original, self, args, needed) : apply(original, self, args));
    return syscall(name, needed, args, real, style ? later : shaped);
  } catch (error) {
    if (isAbort(error)) throw error;
    if (style === "promise") return Promise.reject(error);
    // Once the boundary has returned, nobody could catch it but the stream or the callback.
    if (fail && isViolation(error) && !hasCaller()) return fail(error as Error, self, args);
    if (!callback || error instanceof TypeError || hasCaller()) throw error;
    return later(Promise.reject(error));
  }
}

/** Puts a gate before the function `holder[key]`. Outside every enclosure it is the function as it was. */
export function gate(holder: object | undefined, key: PropertyKey, description: Gate): void {
  replace(holder, key, (original) => {
    return function (this: unknown, ...args: unknown[]) {
      return isConfined() ? pass(description, original, this, args) : apply(original, this, args);
    };
  });
}
