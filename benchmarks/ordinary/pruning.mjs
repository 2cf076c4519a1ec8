import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const CLI = join(import.meta.dirname, "../../bin/effc.mjs");
const twinsIn = (code) => code.match(/\$(cps|gen)\d*\s*[(=]/g)?.length ?? 0;

/** The twins in a package's `scripts` when compiled file by file, and as a whole program with no control clause. */
export function twinsAfterPruning(scripts) {
  const scratch = mkdtempSync(join(tmpdir(), "effc-pruning-"));
  try {
    for (const { filename, source } of scripts) {
      const copy = join(scratch, "src", filename.split("node_modules").at(-1));
      mkdirSync(dirname(copy), { recursive: true });
      writeFileSync(copy, source);
    }
    const command = [CLI, "transform", "src", "--out-dir", "out", "--whole-program"];
    execFileSync(process.execPath, command, { cwd: scratch, stdio: "pipe" });
    const outputs = readdirSync(join(scratch, "out"), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && /\.c?js$/.test(entry.name));
    if (outputs.length < scripts.length) throw new Error("`effc transform --whole-program` left files out.");
    const pruned = outputs.map(({ parentPath, name }) => readFileSync(join(parentPath, name), "utf8"));
    return [scripts.map(({ code }) => code), pruned].map((codes) => twinsIn(codes.join("\n")));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
