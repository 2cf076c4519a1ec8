// Production: links are files in the folder $LINKS, and time is real.
//   curl -X PUT -d https://example.com/ localhost:8080/home && curl -i localhost:8080/home
import { mkdir, readFile, writeFile } from "node:fs/promises";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Link, Store } from "./links.ts";
import { linkServer } from "./server.ts";

const folder = process.env.LINKS ?? join(tmpdir(), "effc-links");
const fileOf = (name: string) => join(folder, `${encodeURIComponent(name)}.json`);

const onCode =
  <T>(code: string, value: T) =>
  (error: NodeJS.ErrnoException): T => {
    if (error.code !== code) throw error;
    return value;
  };

const files: Store = {
  get: (name) => readFile(fileOf(name), "utf8").then((text) => JSON.parse(text) as Link, onCode("ENOENT", undefined)),
  add: (name, link) =>
    writeFile(fileOf(name), JSON.stringify(link), { flag: "wx" }).then(() => true, onCode("EEXIST", false)),
};

await mkdir(folder, { recursive: true });
const server = linkServer(files).listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
