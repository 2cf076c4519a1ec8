import { UsageError } from "./typescript";

export interface Options {
  /** Also report each place where the checker cannot know. */
  strict: boolean;
  /** Hold callers to `@throws`. */
  exceptions: boolean;
  backend: "auto" | "cps" | "generator";
  /** Whether the config's `include` takes in the package of this specifier. */
  compiles?: (specifier: string) => boolean;
}

export const PLUGIN_NAME = "effc/typescript-plugin";
export const BACKENDS = ["auto", "cps", "generator"] as const;

const DEFAULTS: Options = { strict: false, exceptions: false, backend: "auto" };

/** Lays each layer over the one before, and refuses what is misspelt. */
export function mergeOptions(...layers: (Record<string, unknown> | undefined)[]): Options {
  const options: Record<string, unknown> = { ...DEFAULTS };
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value === undefined || key === "name" || key === "global") continue;
    if (!Object.hasOwn(DEFAULTS, key)) {
      throw new UsageError(
        `"${key}" is not an option of effc check. The options are ${Object.keys(DEFAULTS).join(", ")}.`,
      );
    }
    const allowed: readonly unknown[] = key === "backend" ? BACKENDS : [true, false];
    if (!allowed.includes(value)) {
      throw new UsageError(`"${key}" must be one of ${allowed.join(", ")}, but is ${JSON.stringify(value)}.`);
    }
    options[key] = value;
  }
  return options as unknown as Options;
}
