// What the plugin adds to an application's production build: bytes, twins and the build's CPU time.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdtempSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { progress } from "../harness/index.mjs";

const CHECKOUT = join(import.meta.dirname, "../..");
const HOSTS = ["vite", "webpack", "esbuild"];
const STATES = {
  unused: "never imports effc",
  plain: "uses plain clauses",
  control: "uses a control clause and `wait`",
};

function prepare(scratch, state) {
  const folder = join(scratch, state);
  cpSync(join(import.meta.dirname, "app"), folder, { recursive: true, filter: (path) => !path.endsWith("fx") });
  cpSync(join(import.meta.dirname, "app/fx", state), join(folder, "fx"), { recursive: true });
  cpSync(join(CHECKOUT, "node_modules/kysely/dist/esm"), join(folder, "vendor"), { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  mkdirSync(join(folder, "node_modules"));
  return folder;
}

/** The shell counts the time of every process that the build starts. */
function build(cwd, host, withEffc) {
  rmSync(join(cwd, "dist"), { recursive: true, force: true });
  const command = [process.execPath, join(import.meta.dirname, "build.mjs"), host, ...(withEffc ? ["effc"] : [])];
  const options = { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] };
  const times = execFileSync("sh", ["-c", '"$@" >&2 && times', "sh", ...command], options)
    .trim()
    .split("\n")
    .at(-1);
  const seconds = [...times.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, minutes, rest]) => sum + 60 * minutes + Number(rest),
    0,
  );
  const scripts = readdirSync(join(cwd, "dist"), { recursive: true }).filter((name) => name.endsWith(".js"));
  const bytes = scripts.reduce(
    (sum, name) => sum + gzipSync(readFileSync(join(cwd, "dist", name)), { level: 9 }).length,
    0,
  );
  return { bytes, seconds };
}

function twinsIn(cwd) {
  const report = execFileSync(process.execPath, [join(CHECKOUT, "bin/effc.mjs"), "explain", "--build"], {
    cwd,
    encoding: "utf8",
  });
  return Number(/^(\d+) twins? w\w+ kept/m.exec(report)[1]);
}

export default async function run({ report, runs, only = HOSTS }) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "effc-bundles-")));
  const results = [];
  try {
    symlinkSync(join(CHECKOUT, "node_modules"), join(scratch, "node_modules"), "junction");
    const folders = Object.fromEntries(Object.keys(STATES).map((state) => [state, prepare(scratch, state)]));
    for (const host of HOSTS.filter((name) => only.includes(name))) {
      progress(`building with ${host}`);
      const round = () => [
        build(folders.unused, host, false),
        ...Object.values(folders).map((folder) => build(folder, host, true)),
      ];
      const rounds = Array.from({ length: runs }, round);
      const least = (index) => Math.min(...rounds.map((each) => each[index].seconds));
      for (const [index, state] of Object.keys(STATES).entries()) {
        const added = rounds[0][index + 1].bytes - rounds[0][0].bytes;
        results.push({ host, state, added, twins: twinsIn(folders[state]), time: least(index + 1) / least(0) });
      }
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  report({
    title: "What the plugin adds to a production build",
    columns: ["bundler", "the application", "bytes added", "twins", "CPU time"],
    rows: results.map(({ host, state, added, twins, time }) => [
      host,
      STATES[state],
      String(added),
      String(twins),
      `${time.toFixed(2)}x`,
    ]),
    note:
      "Each is compared with a build that has no plugin, of the application that never imports effc. Bytes are " +
      "minified and gzipped, and include effc's runtime. The time is the least of the runs.",
  });
  return results;
}
