// Compiles benchmark sources into benchmarks/dist/<variant>/, where they stay to be read and profiled.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const BENCHMARKS = join(import.meta.dirname, "..");
const RELATIVE_IMPORT = /\bfrom\s+"(\.\.?\/[^"]+)"/g;

/**
 * Compiles `file` (under benchmarks/) and what it imports by relative path, each on its own as a host would.
 * Gives `{ file }` or `{ error }`, to spread into a contestant.
 */
export async function compile(file, { backend = "auto", optimise = true } = {}) {
  const { transform } = await import("../../dist/driver.mjs");
  const target = (source) => join(BENCHMARKS, "dist", optimise ? backend : `${backend}-O0`, relative(BENCHMARKS, source));
  const sources = new Set([file]);
  try {
    for (const filename of sources) {
      const text = readFileSync(filename, "utf8");
      for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) sources.add(join(dirname(filename), specifier));
      const output = target(filename);
      mkdirSync(dirname(output), { recursive: true });
      writeFileSync(`${output}.${process.pid}`, transform(text, { filename, backend, optimise }).code);
      renameSync(`${output}.${process.pid}`, output);
    }
  } catch (error) {
    return { error: `did not compile: ${error.message}` };
  }
  return { file: target(file) };
}
