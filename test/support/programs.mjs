// Finds the programs that have an `.out` file, and says in which modes each runs.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";

const PROGRAM = /\.(mjs|cjs|mts|cts|jsx|tsx)$/;

/**
 * `named` is the word that a program's first line must hold for it to run in the mode.
 * One that `isLinked` compiles only what the linker asks for. A mode with a `clause` is for fixtures/javascript: see known-handler.mjs.
 */
export const MODES = {
  "cps": { named: "cps", options: { backend: "cps", optimise: true } },
  "cps-unoptimised": { named: "cps", options: { backend: "cps", optimise: false } },
  "linked": { named: "cps", options: {}, isLinked: true },
  "generator": { named: "generator", options: { backend: "generator", optimise: true } },
  "generator-unoptimised": { named: "generator", options: { backend: "generator", optimise: false } },
  "uncompiled": { named: "uncompiled" },
  "known-plain": { named: "known", options: {}, clause: "(value) => value" },
  "known-tail": { named: "known", options: {}, clause: "{ control: (resume, value) => resume(value) }" },
  "known-non-tail": { named: "known", options: {}, clause: "{ control: (resume, value) => [resume(value)][0] }" },
  "async": { named: "async", options: {}, clause: "{ control: async (resume, value) => resume(value) }", awaits: true },
};

function programsIn(root, folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true }).sort().flatMap((entry) => {
    const file = join(folder, entry);
    const out = file.replace(PROGRAM, ".out");
    if (!PROGRAM.test(file)) return [];
    const header = /^\/\/ backends: (.*)/.exec(readFileSync(file, "utf8"));
    if (!header && !existsSync(out)) return [];
    if (!header) throw new Error(`${file} must open with a line such as "// backends: cps generator".`);
    const named = header[1].trim().split(/\s+/);
    const isNamed = (mode, word) => word === MODES[mode].named || word === `only:${mode}`;
    const unknown = named.find((word) => !Object.keys(MODES).some((mode) => isNamed(mode, word)));
    if (unknown) throw new Error(`${file} names the unknown backend "${unknown}".`);
    const modes = Object.keys(MODES).filter((mode) => named.some((word) => isNamed(mode, word)));
    const name = relative(root, file).replaceAll(sep, "/");
    return [{ name, file, modes, expected: readFileSync(out, "utf8") }];
  });
}

/** The project's fixtures, and the contract's own programs where they lie beside the checkout. */
export const findPrograms = (root) =>
  ["fixtures", "../shared/conformance"].flatMap((folder) => programsIn(root, join(root, folder)));
