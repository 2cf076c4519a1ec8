// What the hooks for `import` do. Older versions of Node take asynchronous hooks and newer ones synchronous hooks, so
// `resolve` yields each call of the next hook, and its caller awaits that or not.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isEffc, needsLowering } from "@effc/project";
import { findImported, findSource, type Sources } from "./sources";

const pathOf = (url: string | undefined) => (url?.startsWith("file:") ? fileURLToPath(url) : undefined);
const NOT_FOUND = new Set(["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT"]);

let entry: string | undefined;

export function* resolve<Pending>(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Pending,
): Generator<Pending, ResolveFnOutput, ResolveFnOutput> {
  const { parentURL, importAttributes } = context;
  const importer = pathOf(parentURL);
  const resolveFile = (file: string) => next(pathToFileURL(file).href, context);
  const preferred = importer && needsLowering(importer) ? findSource(specifier, importer) : undefined;
  let resolved: ResolveFnOutput;
  try {
    resolved = yield preferred ? resolveFile(preferred) : next(specifier, context);
    const source = findImported(specifier, pathOf(resolved.url), importer);
    if (source && source !== pathOf(resolved.url)) resolved = yield resolveFile(source);
  } catch (error) {
    if (!NOT_FOUND.has((error as NodeJS.ErrnoException).code!)) throw error;
    if (isEffc(specifier)) return yield next(specifier, { ...context, parentURL: import.meta.url });
    const wanted = pathOf((error as { url?: URL | string }).url?.toString());
    const found = findImported(specifier, wanted, importer) ?? findSource(specifier, importer);
    if (!found) throw error;
    resolved = yield resolveFile(found);
  }
  if (!parentURL) entry = resolved.url;
  const isBareJson = resolved.format === "json" && !importAttributes?.type;
  return isBareJson ? { ...resolved, importAttributes: { type: "json" } } : resolved;
}

/** Node looks for a CommonJS file's exports in the text on disk, where TypeScript has `export` instead. */
function facade(file: string, code: string): string {
  const exported = code.matchAll(/\bexports\.([\p{ID_Continue}$]+) = |defineProperty\(exports, "([^"\\]+)"/gu);
  const names = new Set([...exported].map((match) => match[1] ?? match[2]));
  names.delete("default");
  return [
    'import { createRequire } from "node:module";',
    `const all = createRequire(import.meta.url)(${JSON.stringify(file)});`,
    "export default all;",
    ...[...names].map((name, index) => `const $${index} = all["${name}"]; export { $${index} as "${name}" };`),
  ].join("\n");
}

export function load<Pending>(
  sources: Sources,
  url: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => Pending,
): Pending | LoadFnOutput {
  const file = pathOf(url);
  if (!file || !sources.needs(file)) return next(url, context);
  const { code, format } = sources.compile(file, false);
  if (format === "module") {
    return code === undefined ? next(url, { ...context, format }) : { format, source: code, shortCircuit: true };
  }
  if (url !== entry && code?.includes('defineProperty(exports, "__esModule"') && needsLowering(file)) {
    return { format: "module", source: facade(file, code), shortCircuit: true };
  }
  // Given no source, Node hands the file to `require`, and so to the other hooks.
  return { format: "commonjs", shortCircuit: true };
}
