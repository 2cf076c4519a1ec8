// Serves the routes of the file that it is given, and tells its parent what it has used.
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { serve } from "@hono/node-server";
import { Hono } from "hono";

const { default: start } = await import(pathToFileURL(process.argv[2]));
const app = new Hono();

process.on("message", (question) => {
  if (question === "heap") globalThis.gc();
  const { user, system } = process.cpuUsage();
  process.send({ cpuSeconds: (user + system) / 1e6, heap: process.memoryUsage().heapUsed });
});

await start(app, async () => {
  serve({ fetch: app.fetch, port: 0, hostname: "127.0.0.1" }, ({ port }) => process.send({ port }));
  await once(process, "disconnect");
});
process.exit();
