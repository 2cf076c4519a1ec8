// `npm run playground`
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildSite } from "./build.mjs";
import { serveSite, writeSite } from "./site.mjs";

const USAGE = `Usage: npm run playground -- [--port N | --out FOLDER]

  --port N       serve on this port of 127.0.0.1 (default 4173; 0 picks a free one)
  --out FOLDER   write the static page there and exit`;

async function main() {
  const options = { port: { type: "string", default: "4173" }, out: { type: "string" }, help: { type: "boolean" } };
  const { port, out, help } = parseArgs({ options }).values;
  if (help) return console.log(USAGE);
  if (!/^\d+$/.test(port) || Number(port) > 65535) throw new Error("--port takes a number from 0 to 65535.");

  const site = await buildSite();
  if (out === undefined) return console.log(`The playground is at ${(await serveSite(site, Number(port))).url}`);
  // npm runs scripts from the package's root, but the folder is meant from where the user stands.
  const folder = resolve(process.env.INIT_CWD ?? ".", out);
  writeSite(site, folder);
  console.log(`Wrote the playground to ${folder}`);
}

try {
  await main();
} catch (error) {
  if (error.code === "EADDRINUSE") console.error(`Port ${error.port} is in use. Pick another with --port.`);
  else console.error(error.code?.startsWith("ERR_PARSE_ARGS") ? `${error.message}\n\n${USAGE}` : error.message);
  process.exitCode = 1;
}
