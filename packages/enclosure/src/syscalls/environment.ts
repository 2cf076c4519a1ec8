// `process.env`, and the other data on `process` that is not everyone's business.
import { audit } from "../audit";
import { calls, isConfined } from "../call";
import { demandShared } from "../builtins/writes";
import type { Rule } from "../policy";
import {
  apply,
  defineProperty,
  deleteProperty,
  type Dictionary,
  type Fn,
  getOwnPropertyDescriptor,
  pattern,
} from "../values";
import { hasOwn, ownKeys, setProperty } from "../values";
import { callerFiles } from "../violation";
import { allows, demandSyscall, syscall } from "./gate";

/** What Node reads for itself while it prints, connects or warns. */
const NODE_READS = pattern(
  new RegExp(
    "^(NODE_(DEBUG\\w*|DISABLE_COLORS|NO_\\w+|OPTIONS|V8_COVERAGE|TLS_REJECT_UNAUTHORIZED|PENDING_\\w+|USE_ENV_PROXY)" +
      "|(FORCE|NO)_COLOR|(COLOR)?TERM(_PROGRAM(_VERSION)?)?|TMUX|CI(_NAME)?|TEAMCITY_VERSION|TZ|UNDICI_\\w+" +
      "|JEST_WORKER_ID|WATCH_REPORT_DEPENDENCIES)$",
  ),
);
const TEMPORARY = pattern(/^(TMPDIR|TMP|TEMP)$/);
const PROCESS: Rule = { kind: "process" };
const WHOLE: Rule = { kind: "env" };

/** Whether it is Node that reads `name`, for a purpose that needs no `env` line. */
function isNodeReading(name: string | undefined, trap: Fn): boolean {
  const [caller = ""] = callerFiles(trap, 1);
  if (caller === "node:child_process") return (demandSyscall("child_process", [PROCESS]), true);
  return caller.startsWith("node:") && name !== undefined && (NODE_READS.test(name) || TEMPORARY.test(name));
}

function guarded(env: Dictionary): object {
  function read<T>(key: PropertyKey, trap: Fn, access: () => T, answered?: Fn): T {
    if (!isConfined() || typeof key !== "string" || (key in Object.prototype && !hasOwn(env, key))) return access();
    const need: Rule = { kind: "env", target: key };
    if (!allows(need) && isNodeReading(key, trap)) return access();
    return syscall("env.get", [need], [key], access, answered) as T;
  }
  // The whole process sees a change, so the right to read is not enough.
  const write = (key: PropertyKey, args: unknown[], access: () => boolean): boolean =>
    isConfined()
      ? (syscall("env.set", [{ kind: "env", target: String(key) }, PROCESS], args, access, () => true) as boolean)
      : access();
  const isSame = (key: PropertyKey, value: unknown, trap: Fn): boolean =>
    isConfined() && read(key, trap, () => env[key]) === value;
  /** In an audit: how many of the variables that were just listed `Object.keys` has yet to ask about. */
  let listed = 0;
  const describe = (value: unknown): PropertyDescriptor | undefined =>
    value === undefined ? undefined : { value, writable: true, enumerable: true, configurable: true };

  const traps: Required<Omit<ProxyHandler<object>, "apply" | "construct" | "isExtensible">> = {
    get: (_, key) => read(key, traps.get, () => env[key]),
    has: (_, key) =>
      read(
        key,
        traps.has,
        () => key in env,
        (answer) => answer !== undefined,
      ),
    getOwnPropertyDescriptor: (_, key) =>
      listed > 0 && listed--
        ? getOwnPropertyDescriptor(env, key)
        : read(key, traps.getOwnPropertyDescriptor, () => getOwnPropertyDescriptor(env, key), describe),
    ownKeys() {
      if (!isConfined() || allows(WHOLE) || isNodeReading(undefined, traps.ownKeys)) return ownKeys(env);
      // A division that was given some variables sees those. One that was given none is told so.
      const visible = ownKeys(env).filter((key) => allows({ kind: "env", target: String(key) }));
      if (audit.on) listed = ownKeys(env).length;
      const hasSome = calls().every(({ division }) => division.rules.some(({ kind }) => kind === "env"));
      return hasSome && !audit.on ? visible : (syscall("env.keys", [WHOLE], [], () => ownKeys(env)) as string[]);
    },
    // A write that changes nothing, as the debug package makes when it loads, only shows what is there.
    set: (_, key, value) =>
      isSame(key, value, traps.set) || write(key, [key, value], () => setProperty(env, key, value)),
    defineProperty: (_, key, descriptor) =>
      write(key, [key, descriptor.value], () => defineProperty(env, key, descriptor)),
    deleteProperty: (_, key) =>
      isSame(key, undefined, traps.deleteProperty) || write(key, [key], () => deleteProperty(env, key)),
    getPrototypeOf: () => Object.prototype,
    setPrototypeOf: () => false,
    preventExtensions: () => false,
  };
  // `inspect` reads a Proxy's target directly, so the variables are not in it.
  const shadow = {
    [Symbol.for("nodejs.util.inspect.custom")](this: object) {
      return { ...this };
    },
  };
  return new Proxy(shadow, traps);
}

/** Reading or writing `process[key]` needs `need`. */
function gateProperty(key: string, need: Rule, writesOnly = false): void {
  const descriptor = getOwnPropertyDescriptor(process, key);
  if (!descriptor?.configurable) return;
  let value = descriptor.value as unknown;
  const accessors = {
    get(): unknown {
      // The ES module of `process` reads every property when it is first imported.
      const isFree =
        writesOnly ||
        !isConfined() ||
        allows(need) ||
        callerFiles(accessors.get, 1)[0]?.startsWith("node:internal/bootstrap/");
      if (!isFree) demandSyscall(`process.${key}`, [need]);
      const found = descriptor.get ? (apply(descriptor.get, process, []) as unknown) : value;
      return Array.isArray(found) && isConfined() ? [...(found as unknown[])] : found;
    },
    set(next: unknown): void {
      demandSyscall(`process.${key}`, [PROCESS]);
      if (descriptor.set) apply(descriptor.set, process, [next]);
      else value = next;
    },
  };
  defineProperty(process, key, accessors);
}

export function gateEnvironment(): void {
  const made = new WeakSet<object>();
  let env: object;
  const set = (next: Dictionary): void => {
    demandShared(process, "env");
    made.add((env = made.has(next) ? next : guarded(next)));
  };
  // Bundlers put a constant in the place of the usual spelling.
  set(Reflect.get(process, "env") as Dictionary);
  defineProperty(process, "env", { get: () => env, set });
  for (const key of ["argv", "execArgv"]) gateProperty(key, { kind: "os" });
  gateProperty("stdin", PROCESS);
  gateProperty("report", { kind: "all" });
  gateProperty("exitCode", PROCESS, true);
}
