// The two things to do with a built site: serve it, or write it out.
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
const SIGNATURE = '<meta name="generator" content="effc playground"';

/** Serves from memory, to this machine only. */
export async function serveSite(site, port) {
  const server = createServer((request, response) => {
    const name = request.url.split("?")[0].slice(1) || "index.html";
    if (!site.has(name)) return void response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    response.writeHead(200, { "content-type": `${TYPES[extname(name)]}; charset=utf-8`, "cache-control": "no-cache" });
    response.end(site.get(name));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { server, url: `http://127.0.0.1:${server.address().port}/` };
}

/** Replaces an earlier copy of the playground, and nothing else. */
export function writeSite(site, folder) {
  mkdirSync(folder, { recursive: true });
  const index = join(folder, "index.html");
  const isOurs = existsSync(index) && readFileSync(index, "utf8").includes(SIGNATURE);
  const clash = readdirSync(folder).find((name) => site.has(name));
  if (clash && !isOurs) throw new Error(`${join(folder, clash)} would be overwritten. Name another folder.`);
  for (const [name, content] of site) writeFileSync(join(folder, name), content);
}
