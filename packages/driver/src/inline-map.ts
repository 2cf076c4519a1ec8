import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { SourceMap } from "./options";

const MAP_KEY = ["source", "MappingURL"].join("");

/** `code` with its map in a comment. A map's sources are URLs, so a path with `#` or `%` in it must be made one. */
export function withInlineMap({ code, map }: { code: string; map: SourceMap | null }, asUrls = true): string {
  if (!map) return code;
  const sources = map.sources.map((source) => (asUrls && isAbsolute(source) ? pathToFileURL(source).href : source));
  const encoded = Buffer.from(JSON.stringify({ ...map, sources })).toString("base64");
  // Were the comment spelt whole here, tools would take it for this file's own.
  return `${code}//# ${MAP_KEY}=data:application/json;charset=utf-8;base64,${encoded}\n`;
}
