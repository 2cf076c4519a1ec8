import { dirname, extname, relative, resolve } from "node:path";
import * as t from "@babel/types";
import { isFile, isRelative, outputName, resolveSource, toPosix } from "@effc/project";
import type { Survey } from "./survey";

const isRequire = (node: t.Node): boolean => node.type === "CallExpression" && node.callee.type !== "Import";

function specifierFor(target: string, importer: string): string {
  const path = toPosix(relative(dirname(importer), outputName(target)));
  return isRelative(path) ? path : `./${path}`;
}

/** Node imports JSON only when it is told that it is JSON. */
function markJson(node: t.Node): boolean {
  if (node.type !== "ImportDeclaration" && node.type !== "ExportNamedDeclaration") return false;
  if (node.attributes?.length) return false;
  node.attributes = [t.importAttribute(t.identifier("type"), t.stringLiteral("json"))];
  return true;
}

/** Rewrites each import of one of the project's files to the full name that the file has once it is compiled. */
export function relink({ imports }: Survey, importer: string): { changed: boolean; linked: string[] } {
  const linked: string[] = [];
  let changed = false;
  for (const { source, node } of imports) {
    const written = source.value;
    const target = resolveSource(written, importer);
    if (target) linked.push(target);
    let wanted = isRelative(written) ? outputName(written) : written;
    if (target) {
      const path = resolve(dirname(importer), written);
      const isNamed = isRelative(written) && resolve(dirname(importer), wanted) === outputName(target);
      const requireFindsIt =
        isRequire(node) && isRelative(written) && !isFile(path) && /\.js(on)?$/.test(outputName(target));
      if (!isNamed && !requireFindsIt) wanted = specifierFor(target, importer);
    }
    if (target && extname(target) === ".json" && markJson(node)) changed = true;
    if (wanted === written) continue;
    source.value = wanted;
    delete source.extra;
    changed = true;
  }
  return { changed, linked };
}
