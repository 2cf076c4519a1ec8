import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as t from "@babel/types";
import { isFile } from "@effc/project";
import type { SourceMap } from "./options";
import { MAP_COMMENT } from "./print";

/** The map that an earlier tool left on this file, with absolute sources, so that ours leads on to the original. */
export function inputMap({ comments }: t.File, filename: string): SourceMap | undefined {
  const link = MAP_COMMENT.exec(comments?.at(-1)?.value ?? "")?.[1];
  if (!link) return undefined;
  try {
    const inline = /^data:[^,]*;base64,(.*)/.exec(link)?.[1];
    const base = inline ? pathToFileURL(filename) : new URL(link, pathToFileURL(filename));
    if (!inline && !isFile(fileURLToPath(base))) return undefined;
    const { sourceRoot, ...map } = JSON.parse((inline ? Buffer.from(inline, "base64") : readFileSync(base)).toString());
    const root = sourceRoot ? sourceRoot.replace(/\/?$/, "/") : "";
    const urls: URL[] = map.sources.map((source: string) => new URL(root + source, base));
    const sources = urls.map((url) => (url.protocol === "file:" ? fileURLToPath(url) : url.href));
    return typeof map.mappings === "string" ? { ...map, sources } : undefined;
  } catch {
    return undefined; // Packages often ship the comment without a usable map. The file itself is then the original.
  }
}
