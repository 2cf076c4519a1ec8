// Puts the gates into Node's own modules, so that they hold however a function is reached, in a bundle too.
import { checkingArguments } from "../builtins/evaluators";
import { harden } from "../builtins/harden";
import { droppedWrites } from "../builtins/writes";
import { isConfined } from "../call";
import { shared } from "../cells";
import { destroyCopiesWithAgents } from "../lending/agents";
import type { SyscallKind } from "../policy";
import { catchDenialsInWrites } from "../streams";
import {
  apply,
  builtin,
  defineProperty,
  type Dictionary,
  type Fn,
  getOwnPropertyDescriptor,
  getPrototypeOf,
} from "../values";
import { replace } from "../values";
import { callerFiles } from "../violation";
import { type ModuleClass, MODULES } from "./classes";
import { gateEnvironment } from "./environment";
import { gateFiles } from "./files";
import { demandSyscall, gate, syscall } from "./gate";
import { gateLoader, guardLoadedModules } from "./loader";
import { gateNetwork } from "./network";
import { gateTimers, Ticket } from "./timers";

function kindOf({ others, except = {} }: ModuleClass, key: string): SyscallKind | "free" {
  const listed = Object.entries(except).find(([, names]) => names.split(" ").includes(key));
  return (listed?.[0] as SyscallKind | undefined) ?? others;
}

export function gateByKind(holder: Dictionary, key: string, name: string, kind: SyscallKind): void {
  const value = holder[key];
  if (typeof value !== "function") return;
  if (!/^[A-Z]/.test(key)) return gate(holder, key, { name, needs: () => [{ kind }] });
  const check = (args: unknown[]): unknown[] => {
    let proceeded = false;
    syscall(name, [{ kind }], args, () => (proceeded = true));
    // A handler cannot make the instance, so it does not get round the policy by answering.
    if (!proceeded) demandSyscall(name, [{ kind }]);
    return args;
  };
  defineProperty(holder, key, { value: checkingArguments(value, check) });
}

/** Small Buffers are carved from one pool, and large ones are not cleared: either would show others' bytes. */
function separateBuffers(): void {
  let size = Buffer.poolSize;
  const set = (value: number): void => void (isConfined() || (size = value));
  defineProperty(Buffer, "poolSize", { get: () => (isConfined() ? 0 : size), set });
  const cleared =
    (original: Fn): Fn =>
    (length: number) =>
      isConfined() ? Buffer.alloc(length) : original(length);
  for (const key of ["allocUnsafe", "allocUnsafeSlow"]) replace(Buffer, key, cleared);
  replace(builtin("buffer"), "SlowBuffer", (original) => {
    return function (length: number) {
      return cleared(original)(length);
    };
  });
}

/** `promisify` writes to the ready-made version that some functions have, and Node's own are frozen. */
function keepPromisifying(): void {
  replace(builtin("util"), "promisify", (original) => (fn: Dictionary) => {
    const custom = fn?.[Symbol.for("nodejs.util.promisify.custom")];
    return typeof custom === "function" && shared.has(custom) ? custom : original(fn);
  });
}

/** `process.binding` is the only way to the native handles. It warns under --pending-deprecation. */
function binding(name: string): Record<string, Fn> {
  const { noDeprecation } = process;
  Reflect.set(process, "noDeprecation", true);
  try {
    return apply((process as unknown as Dictionary).binding as Fn, process, [name]) as Record<string, Fn>;
  } finally {
    if (noDeprecation === undefined) Reflect.deleteProperty(process, "noDeprecation");
    else Reflect.set(process, "noDeprecation", noDeprecation);
  }
}

export function gateNode(): void {
  // Node's modules keep what they need of each other when they load, which must be what has no gate yet.
  for (const name of [...Object.keys(MODULES), "cluster"]) builtin(name);
  const isLoader = (top: Fn): boolean => callerFiles(top, 1)[0] === "node:internal/modules/esm/load";
  const files = gateFiles(isLoader);
  const lookups = gateNetwork(binding);
  const judged: Record<string, string[]> = { fs: files, "fs/promises": files, dns: lookups, "dns/promises": lookups };
  gateByKind(binding("process_wrap").Process.prototype as Dictionary, "spawn", "child_process.spawn", "process");
  gateByKind(
    builtin<{ ChildProcess: Fn }>("child_process").ChildProcess.prototype as Dictionary,
    "spawn",
    "child_process.spawn",
    "process",
  );
  const { Channel } = builtin<{ Channel: Fn }>("diagnostics_channel");
  for (const key of ["subscribe", "bindStore"])
    gateByKind(Channel.prototype as Dictionary, key, `Channel.${key}`, "all");

  for (const [name, moduleClass] of Object.entries(MODULES)) {
    const exports = builtin(name);
    for (const key of Object.keys(exports)) {
      const kind = kindOf(moduleClass, key);
      const isData = "value" in getOwnPropertyDescriptor(exports, key)!;
      if (kind !== "free" && isData && !judged[name]?.includes(key)) gateByKind(exports, key, `${name}.${key}`, kind);
    }
  }
  const world = globalThis as Dictionary;
  for (const [key, kind] of [
    ["BroadcastChannel", "worker"],
    ["PerformanceObserver", "all"],
  ] as const) {
    const holder = builtin(kind === "worker" ? "worker_threads" : "perf_hooks");
    if (world[key]) defineProperty(world, key, { value: holder[key], writable: true });
  }
  gateLoader();
  gateEnvironment();
  gateTimers();
  catchDenialsInWrites();
  destroyCopiesWithAgents();
  keepPromisifying();
  separateBuffers();
  builtin<typeof import("node:module")>("module").syncBuiltinESMExports();
}

/** The host's listeners run with the host's rights, so only Node's own code may see the list of them. */
function hideListeners(emitter: object, name: string): void {
  let listeners = (emitter as Dictionary)._events;
  const check = (accessor: Fn): void => {
    if (isConfined() && !callerFiles(accessor, 1)[0]?.startsWith("node:"))
      demandSyscall(`${name}._events`, [{ kind: "all" }]);
  };
  const get = (): unknown => (check(get), listeners);
  const set = (value: unknown): void => (check(set), void (listeners = value));
  defineProperty(emitter, "_events", { get, set, configurable: false });
}

export function hardenNode(): void {
  // Opening these is a syscall, and printing is not.
  const streams = { "process.stdout": process.stdout, "process.stderr": process.stderr };
  // Node makes itself a `vm` context the first time that a reader is released, and keeps it.
  new ReadableStream().getReader().releaseLock();
  // Only an instance leads to the prototypes of these.
  const timers = [setTimeout(() => {}, 0), setImmediate(() => {})] as const;
  clearTimeout(timers[0]);
  clearImmediate(timers[1]);
  const { _extensions } = builtin<{ _extensions: object }>("module");
  harden(_extensions, "require.extensions", "namespace");
  droppedWrites.set(_extensions, (key) => !Object.hasOwn(_extensions, key));
  const names = Object.keys(MODULES);
  for (const name of [
    "process",
    "fs/promises",
    "dns/promises",
    ...names.filter((name) => name.includes("/")),
    ...names,
  ]) {
    harden(builtin(name), name, "namespace");
  }
  // These are hardened when they are first read, and an instance leads to them too.
  for (const key of ["ReadStream", "WriteStream"]) void builtin("fs")[key];
  for (const [name, stream] of Object.entries(streams)) harden(stream, name);
  for (const timer of timers) harden(getPrototypeOf(timer), "a timer's prototype", "prototype");
  harden(Ticket, "a timer");
  for (const [name, emitter] of Object.entries({ process, ...streams })) hideListeners(emitter, name);
  guardLoadedModules();
}
