import { inspect, types } from "node:util";
import type { Config } from "./config";

/** A mistake in how effc was called or configured. Its message is all that the user needs to see. */
export class UsageError extends Error {
  override name = "UsageError";
  readonly code = "EFFC_USAGE";
  constructor(message: string, options?: ErrorOptions) {
    // The message may quote another error's, whose pointer to the manual gives way to this one.
    const reason = message.replace(/\nSee EFFC_.*/g, "");
    super(`${reason}\nSee EFFC_USAGE in node_modules/effc/docs/troubleshooting.md`, options);
  }
}

interface Check {
  expected: string;
  accepts: (value: unknown) => boolean;
}

const flag: Check = { expected: "true or false", accepts: (value) => typeof value === "boolean" };
const patterns: Check = {
  expected: "a package name, a folder, a glob or a regular expression, or a list of them",
  accepts: (value) => [value].flat().every((item) => (typeof item === "string" && item !== "") || types.isRegExp(item)),
};

const CHECKS: Record<keyof Config, Check> = {
  backend: {
    expected: "auto, cps or generator",
    accepts: (value) => value === "auto" || value === "cps" || value === "generator",
  },
  optimise: flag,
  include: patterns,
  exclude: patterns,
  wholeProgram: flag,
  // The rest is checked against the installed packages, by `withEnclosures`.
  enclosure: {
    expected: "an object such as { packages: {}, folders: {} }",
    accepts: (value) => typeof value === "object" && value !== null && !Array.isArray(value),
  },
};

/** Returns the keys of `config` that are set. `origin` says where they were written, for the error. */
export function checkConfig(config: unknown, origin: string): Config {
  if (typeof config !== "object" || config === null || Array.isArray(config)) {
    throw new UsageError(`${origin}: the options must be an object, not ${inspect(config)}.`);
  }
  const given = Object.entries(config).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    if (!Object.hasOwn(CHECKS, key)) {
      throw new UsageError(`${origin}: unknown option "${key}". The options are ${Object.keys(CHECKS).join(", ")}.`);
    }
    const { expected, accepts } = CHECKS[key as keyof Config];
    if (!accepts(value)) throw new UsageError(`${origin}: ${key} must be ${expected}, not ${inspect(value)}.`);
  }
  return Object.fromEntries(given);
}
