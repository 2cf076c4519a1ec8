// Whether a line of policy covers what a syscall needs.
import { type Rule, splitAddress } from "../policy";
import { isInside, path, realLocation } from "./paths";

const isFile = ({ kind }: Rule): boolean => kind === "fs:read" || kind === "fs:write";

/** Paths are fixed when the policy is read, so that no later `chdir` or link moves them. */
export const resolveRule = (rule: Rule, base: string): Rule =>
  isFile(rule) && rule.target ? { kind: rule.kind, target: realLocation(rule.target, true, base) } : rule;

/** Port 0 in a need is a look-up of the name, which any port of that host covers. */
function coversAddress(granted: string, needed: string): boolean {
  const [host, port] = splitAddress(granted) ?? [];
  const [neededHost, neededPort] = splitAddress(needed) ?? [];
  if (!host || !neededHost) return false;
  const sameHost = host === neededHost || host === "*" || (host.startsWith("*.") && neededHost.endsWith(host.slice(1)));
  return sameHost && (port === neededPort || port === "*" || neededPort === "0");
}

export function covers(rule: Rule, need: Rule): boolean {
  if (rule.kind === "all") return true;
  if (rule.kind !== need.kind) return false;
  if (rule.target === undefined || need.target === undefined) return rule.target === undefined;
  if (rule.kind === "net") return coversAddress(rule.target, need.target);
  if (rule.kind !== "env") return isInside(rule.target, need.target);
  return rule.target.endsWith("*") ? need.target.startsWith(rule.target.slice(0, -1)) : rule.target === need.target;
}

export const addressRule = (host: string, port: unknown): Rule => {
  const target = `${host.includes(":") && !host.startsWith("[") ? `[${host}]` : host}:${Number(port)}`.toLowerCase();
  // What no narrower line could name takes all of "net".
  return splitAddress(target) && !host.includes("*") ? { kind: "net", target } : { kind: "net" };
};

/** As a policy would say it, with paths under `base` made relative. */
export function spellRule(rule: Rule, base: string): string {
  const { kind, target } = rule;
  if (target === undefined) return kind;
  if (!isFile(rule) || !path) return `${kind}:${target}`;
  const real = realLocation(base);
  if (!isInside(real, target)) return `${kind}:${target}`;
  return `${kind}:${[".", ...path.relative(real, target).split(path.sep)].filter(Boolean).join("/")}`;
}
