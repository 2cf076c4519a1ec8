// Starts Vite's dev server on loopback in the current folder, edits a file under it, and prints what it saw, as JSON.
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import effc from "effc/vite";
import { createServer, createServerModuleRunner } from "vite";

const plugins = [effc({ backend: process.argv[2], include: ["each"] })];
const server = await createServer({
  configFile: false,
  logLevel: "silent",
  plugins,
  server: { host: "127.0.0.1", port: 0 },
});
await server.listen();
const get = async (path) => (await fetch(new URL(path, server.resolvedUrls.local[0]))).text();

const served = await get("/main.ts");
const prebundled = await get(/"([^"]*deps\/each\.js[^"]*)"/.exec(served)[1]);

globalThis.seen = [];
const runner = createServerModuleRunner(server.environments.ssr, { hmr: { logger: false } });
await runner.import("/main.ts");
// The watcher may not be ready for the first edit.
for (let tries = 0; globalThis.seen.length < 2 && tries < 60; tries++) {
  writeFileSync("step.ts", readFileSync("step.ts", "utf8").replace("n +", "n *"));
  await setTimeout(300);
}
console.log(JSON.stringify({ served, prebundled, seen: globalThis.seen.slice(0, 2) }));
await server.close();
