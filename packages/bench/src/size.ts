import { readFileSync } from "node:fs";
import { transform } from "@effc/driver";
import { fileOptions, homeOf, loadProject } from "@effc/project";
import type { Strategy } from "./strategies";

/** Bytes of JavaScript made of `entry` and the project's files below it. Throws if one does not compile. */
export function outputSize(entry: string, strategy: Strategy): number {
  const project = loadProject(homeOf(entry), strategy);
  const files = new Set([entry]);
  let bytes = 0;
  for (const file of files) {
    const { code, linked } = transform(readFileSync(file), { ...fileOptions(project, file), relink: true });
    for (const imported of linked) files.add(imported);
    bytes += Buffer.byteLength(code);
  }
  return bytes;
}
