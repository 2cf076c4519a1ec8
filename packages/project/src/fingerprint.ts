// Keys for caches: ours, and those of the hosts.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { installFolder } from "./lazy";
import type { Project } from "./project";

export function hash(...parts: (string | Uint8Array)[]): string {
  const state = createHash("sha256");
  for (const part of parts) state.update(`${part.length}:`).update(part);
  return state.digest("hex");
}

let install: string | undefined;

/** Changes with effc's version, and when a checkout is built again. */
export function fingerprint(): string {
  const stampOf = (name: string) => String(statSync(join(installFolder, name)).mtimeMs);
  const parts = () =>
    readdirSync(installFolder).filter((name) => /^(compiler|driver|link|project|enclosure).*\.cjs$/.test(name));
  return (install ??= hash(readFileSync(join(installFolder, "..", "package.json")), ...parts().map(stampOf)));
}

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null, sorted: true };

/** Changes with the install and with the config. */
export const projectKey = ({ config, enclosures }: Project): string =>
  hash(fingerprint(), inspect([config, enclosures], WHOLE)).slice(0, 16);
