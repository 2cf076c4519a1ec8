// A policy as it is written, checked and taken apart. The build checks a config with this file too, so it has no state.
import { explained } from "./manual";
import { didYouMean, nearest } from "./suggest";
import { parseRights, type Rights, spell } from "./table";
import { pattern } from "./values";

export type Permission = "none" | "r" | "w" | "x" | "rw" | "rx" | "wx" | "rwx";

export interface Policy {
  /** What messages and the table call the enclosure. Default: the variable that it is assigned to. */
  name?: string;
  /** Rights on packages, in place of the default ones. */
  memory?: Readonly<Record<string, Permission>>;
  /** Default `"none"`. */
  syscalls?: "none" | "all" | readonly string[];
}

export class PolicyError extends Error {
  override name = "PolicyError";
  readonly code = "EFFC_POLICY";
  constructor(message: string, options?: ErrorOptions) {
    super(explained(message, "EFFC_POLICY"), options);
  }
}

const WITH_TARGET = ["fs:read", "fs:write", "net", "env"] as const;
const WITHOUT_TARGET = ["process", "os", "worker", "vm", "addon"] as const;
const KINDS = [...WITH_TARGET, ...WITHOUT_TARGET];

/** `"all"` is the kind of whatever is not classified. */
export type SyscallKind = (typeof KINDS)[number] | "all";

/** Whether code that has this can run other code where no gate sees it. */
export const endsConfinement = (kind: string): boolean => ["all", "process", "worker", "vm", "addon"].includes(kind);

/** A line of policy, or what a syscall needs. With no target it stands for every target. */
export interface Rule {
  kind: SyscallKind;
  target?: string;
}

export interface ParsedPolicy {
  name: string | undefined;
  memory: Map<string, Rights>;
  rules: Rule[];
}

/** The cell of globals and of Node's modules. No package on npm can have this name. */
export const GLOBALS = "globalThis";
/** Always a name for the project's own code. */
export const MAIN = "main";
/** In the config, the name of the policy for every package that has none. */
export const DEFAULT = "*";
/** The modules of effc's that a package may import from an enclosure. */
export const RUNTIME = pattern(/^effc(\/(std|context|otel|react|runtime\/v\d+))?$/);

const quote = (value: unknown): string => JSON.stringify(value) ?? String(value);

const ADDRESS = pattern(/^(?:\[([^\]]+)\]|([^:/\s]+))(?::(\d{1,5}|\*))?$/);

/** `example.com:443` and `[::1]:80` taken apart. A missing port is `*`. */
export function splitAddress(address: string): [host: string, port: string] | undefined {
  const [, bracketed, host, port = "*"] = ADDRESS.exec(address) ?? [];
  return (bracketed ?? host) && !(Number(port) > 65535) ? [(bracketed ?? host).toLowerCase(), port] : undefined;
}

const OTHER_WORDS: Record<string, string> = {
  ...{ http: "net", https: "net", fetch: "net", dns: "net", network: "net", fs: "fs:read", read: "fs:read" },
  ...{ write: "fs:write", child_process: "process", exec: "process", spawn: "process", worker_threads: "worker" },
};

function nearestRule(line: string): string {
  const parts = line.split(":");
  const kindLength =
    parts.length > 1 && /^[a-z]+$/i.test(parts[1]) && nearest(parts[0], ["fs", "net", "env"]) === "fs" ? 2 : 1;
  const word = parts.slice(0, kindLength).join(":");
  const kind = Object.hasOwn(OTHER_WORDS, word) ? OTHER_WORDS[word] : nearest(word, KINDS)!;
  const takesTarget = (WITH_TARGET as readonly string[]).includes(kind);
  return [kind, ...(takesTarget ? parts.slice(kindLength).filter(Boolean) : [])].join(":");
}

function parseRule(line: unknown, fail: (message: string) => never): Rule[] {
  if (typeof line !== "string") fail(`a syscall is a string such as "fs:read:./data", not ${quote(line)}.`);
  if (line === "none") return [];
  if (line === "all" || (KINDS as string[]).includes(line)) return [{ kind: line as SyscallKind }];
  const kind = WITH_TARGET.find((name) => line.startsWith(`${name}:`) && line.length > name.length + 1);
  if (!kind) fail(`unknown syscall ${quote(line)}.${didYouMean(nearestRule(line))}`);
  const target = line.slice(kind.length + 1);
  if (target === "*") return [{ kind }];
  if (kind === "net" && !splitAddress(target))
    fail(`${quote(line)} is not an address. Write it as "net:example.com:443".`);
  if (kind.startsWith("fs") && target.includes("*"))
    fail(`${quote(line)} is a pattern. Name a folder: it covers all inside.`);
  return [{ kind, target }];
}

function parseSyscalls(syscalls: unknown, fail: (message: string) => never): Rule[] {
  if (Array.isArray(syscalls)) return syscalls.flatMap((line) => parseRule(line, fail));
  if (syscalls === "none" || syscalls === "all") return parseRule(syscalls, fail);
  const text = String(syscalls);
  const isWord = !text.includes(":") && ["none", "all"].includes(nearest(text, [...KINDS, "none", "all"])!);
  const meant = isWord ? quote(nearest(text, ["none", "all"])) : `[${quote(nearestRule(text))}]`;
  return fail(`syscalls is "none", "all" or a list, not ${quote(syscalls)}. Did you mean ${meant}?`);
}

function nearestPermission(written: unknown): string {
  const text = String(written).toLowerCase();
  const letters = text
    .replace(/read-?only|^ro$/, "r")
    .replace("read", "r")
    .replace("write", "w")
    .replace(/exec(ute)?/, "x");
  if (nearest(text, ["none", "rwx", "read", "write"]) === "none" && text.length > 1 && text !== "ro") return "none";
  return spell(parseRights([..."rwx"].filter((letter) => letters.includes(letter)).join(""))!) || "r";
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** `where` opens each error. `packages` are the names that `memory` may use. */
export function parsePolicy(policy: unknown, where: string, packages: ReadonlySet<string>): ParsedPolicy {
  const fail: (message: string) => never = (message) => {
    throw new PolicyError(`${where}: ${message}`);
  };
  if (!isRecord(policy)) fail(`a policy is an object such as { memory: {}, syscalls: "none" }, not ${quote(policy)}.`);
  const { name, memory = {}, syscalls = "none", ...others } = policy;
  for (const key of Object.keys(others)) {
    fail(`unknown key ${quote(key)}.${didYouMean(nearest(key, ["memory", "syscalls", "name"]))}`);
  }
  if (name !== undefined && typeof name !== "string") fail(`name is a string, not ${quote(name)}.`);
  if (!isRecord(memory)) fail(`memory is an object such as { secrets: "r" }, not ${quote(memory)}.`);
  const granted = Object.entries(memory).map(([cell, written]): [string, Rights] => {
    if (!packages.has(cell) && cell !== MAIN && cell !== GLOBALS) {
      fail(`unknown package ${quote(cell)}.${didYouMean(nearest(cell, [...packages, MAIN, GLOBALS]))}`);
    }
    const rights = parseRights(written);
    if (rights !== undefined) return [cell, rights];
    return fail(`unknown permission ${quote(written)} on ${quote(cell)}.${didYouMean(nearestPermission(written))}`);
  });
  return { name, memory: new Map(granted), rules: parseSyscalls(syscalls, fail) };
}

/** `secrets: "r"`, as it would stand in a policy. */
export const memoryEntry = (cell: string, rights: Rights): string =>
  `${/^[A-Za-z_$][\w$]*$/.test(cell) ? cell : quote(cell)}: "${spell(rights) || "none"}"`;
