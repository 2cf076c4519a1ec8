// A tool with a target below ES2017 takes async functions apart, and effc could then no longer carry handlers across an
// `await`. Behind such a tool effc cannot run last. So it goes first, and the build is not linked.
import { readFileSync } from "node:fs";
import { isFile, isSource } from "@effc/project";
import type { Plugin, TransformPluginContext } from "rollup";
import { type Compiled, compileModule, driver, type Options } from "./module";

/** The helpers by which Babel, SWC, TypeScript and esbuild run what was an async function. */
const HELPER = /\b_+(asyncToGenerator|async_to_generator|wrapAsyncGenerator|wrap_async_generator|_awaiter|_async)\b/;

/** Whether `code` has async functions that were taken apart since it was read from `file`. */
export const hasLoweredAsync = (code: string, file: string): boolean =>
  HELPER.test(code) && isSource(file) && isFile(file) && !HELPER.test(readFileSync(file, "utf8"));

/** Compiles a source as it is written. A later tool may check types, and twins have none. */
export function compileFirst(code: string, options: Options): Compiled | undefined {
  const result = compileModule(code, options);
  if (!result || !driver().isTypeScript(options.filename) || code.startsWith("#!")) return result;
  // The mapping moves down one line with the code.
  const { map } = result;
  return { code: `// @ts-nocheck\n${result.code}`, map: map && { ...map, mappings: `;${map.mappings}` } };
}

/** Rollup cannot transform a module twice, so its plugins for Babel and SWC are asked beforehand what they would do. */
export async function lowersAsync(
  plugins: readonly Plugin[],
  context: TransformPluginContext,
  id: string,
): Promise<boolean> {
  for (const { name, transform } of plugins) {
    const hook = typeof transform === "object" ? transform.handler : transform;
    const result = /^(babel|swc)$/.test(name)
      ? await hook?.call(context, "export async function f() { await f; }", id)
      : null;
    if (HELPER.test((typeof result === "string" ? result : result?.code) ?? "")) return true;
  }
  return false;
}
