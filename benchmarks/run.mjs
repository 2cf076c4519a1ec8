// `npm run bench`. A suite is a folder here whose run.mjs exports, by default, an async function of the options. It
// hands each table to `options.report` and may return raw data for --json.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { machine, withFigures } from "./harness/docs.mjs";
import { parseOptions, usage, UsageError } from "./harness/options.mjs";
import { toText } from "./harness/table.mjs";

const PAGE = join(import.meta.dirname, "../docs/benchmarks.md");
const known = readdirSync(import.meta.dirname).filter((name) => existsSync(join(import.meta.dirname, name, "run.mjs")));

function publish(suite, tables, { clock, runs, budgetMs, requests }) {
  const day = new Date().toISOString().slice(0, 10);
  const flags = [clock === "cpu" && "--cpu", budgetMs === Infinity && `--runs ${runs}`].filter(Boolean);
  if (requests) flags.push(`--requests ${requests}`);
  const command = ["npm run bench --", suite, ...flags].join(" ");
  writeFileSync(PAGE, withFigures(readFileSync(PAGE, "utf8"), suite, tables, `\`${command}\` on ${machine()}, ${day}.`));
}

/** Runs one suite. Its failure is reported and the others still run. */
async function runSuite(suite, options) {
  const tables = [];
  const report = (table) => {
    if (table.rows.length === 0) return;
    tables.push(table);
    if (!options.json) console.log(`${toText(table)}\n`);
  };
  process.exitCode = 0;
  let data;
  try {
    const { default: run } = await import(`./${suite}/run.mjs`);
    data = await run({ ...options, report });
  } catch (error) {
    if (error instanceof UsageError) throw error;
    console.error(`The suite ${suite} failed:`, error);
    process.exitCode = 1;
  }
  const failed = Boolean(process.exitCode);
  if (options.writeDocs && failed) console.error(`The figures of ${suite} in the docs are left as they were.`);
  else if (options.writeDocs && tables.length > 0) publish(suite, tables, options);
  return { failed, tables, data };
}

async function main(args) {
  const options = parseOptions(args, known);
  if (options.help) return console.log(usage(known));
  const suites = {};
  for (const suite of options.suites) suites[suite] = await runSuite(suite, options);
  const outcomes = Object.values(suites);
  if (options.only && outcomes.every(({ failed, tables }) => !failed && tables.length === 0)) {
    throw new UsageError(`No program of ${options.suites.join(", ")} is named ${options.only.join(" or ")}.`);
  }
  if (options.json) console.log(JSON.stringify({ version: 1, machine: machine(), clock: options.clock, suites }, null, 2));
  process.exitCode = outcomes.some(({ failed }) => failed) ? 1 : 0;
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`${error.message}\n\n${usage(known)}`);
  process.exitCode = 2;
}
