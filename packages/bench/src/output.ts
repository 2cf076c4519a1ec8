import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { transform } from "@effc/driver";
import { fileOptions, homeOf, loadProject } from "@effc/project";
import type { Strategy } from "./strategies";

export interface Output {
  bytes: number;
  /** Absent when the config has `include`: packages may be compiled too, and they are not followed here. */
  hash?: string;
}

/** The JavaScript made of `entry` and the project's files below it. Throws if one does not compile. */
export function outputOf(entry: string, strategy: Strategy): Output {
  // This output is only measured. The runs have the config's policies.
  const project = loadProject(homeOf(entry), { ...strategy, enclosure: { unconfined: true } });
  const files = new Set([entry]);
  const hash = createHash("sha256");
  let bytes = 0;
  for (const file of files) {
    const { code, linked } = transform(readFileSync(file), { ...fileOptions(project, file), relink: true });
    for (const imported of linked) files.add(imported);
    bytes += Buffer.byteLength(code);
    hash.update(code);
  }
  return { bytes, hash: project.config.include ? undefined : hash.digest("hex") };
}
