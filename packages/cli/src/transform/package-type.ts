// Where the output lands in a package of another `type`, a package.json of its own keeps `.js` meaning what it did.
import { dirname, join, resolve } from "node:path";
import { declaredFormat, findPackage, type Format, writeWhole } from "@effc/project";
import type { Plan } from "./plan";

export interface OutputPackage {
  /** How Node will take `output` once the package.json is there. */
  formatOf(output: string): Format | undefined;
  create(): void;
}

/** `undefined` if the output folder needs no new package.json. */
export function outputPackage({ base }: Plan, outDir: string): OutputPackage | undefined {
  const type = findPackage(base)?.manifest.type;
  const around = findPackage(resolve(outDir));
  if (!around?.manifest.type || around.manifest.type === type || around.folder === resolve(outDir)) return undefined;
  return {
    formatOf(output) {
      const isGoverned = output.endsWith(".js") && findPackage(dirname(output))?.folder === around.folder;
      return isGoverned ? declaredFormat(join(base, "any.js")) : declaredFormat(output);
    },
    create: () => writeWhole(join(outDir, "package.json"), `${JSON.stringify({ type })}\n`),
  };
}
