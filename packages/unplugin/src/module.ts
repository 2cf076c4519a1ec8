// One module of a bundler's graph, through the driver. Types and JSX are left to the bundler.
import { isAbsolute, normalize } from "node:path";
import { transform, type SourceMap, type TransformOptions } from "@effc/driver";
import { isSource } from "@effc/project";

/** The file that a module's id means, if it is a source. A script taken from a page says its language in the query. */
export function sourceOf(id: string): string | undefined {
  const [, path, query] = /^([^?]*)\??(.*)$/s.exec(id)!;
  if (!isAbsolute(path) || /(^|&)(raw|url|worker|sharedworker|commonjs-[\w-]+)(&|$)/.test(query)) return undefined;
  const file = normalize(path) + (isSource(path) ? "" : (/\.[jt]sx?$/.exec(query)?.[0] ?? ""));
  return isSource(file) ? file : undefined;
}

export function transformModule(
  code: string,
  options: TransformOptions,
): { code: string; map: SourceMap | null } | undefined {
  const result = transform(code, { sourceMaps: true, ...options, lower: false });
  return result.changed ? { code: result.code, map: result.map } : undefined;
}

/** A loader after ours may check types, and twins have none. The mapping moves down one line with the code. */
export function unchecked({ code, map }: { code: string; map: SourceMap | null }) {
  if (code.startsWith("#!")) return { code, map };
  return { code: `// @ts-nocheck\n${code}`, map: map && { ...map, mappings: `;${map.mappings}` } };
}
