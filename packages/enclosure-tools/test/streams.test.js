// Real packages that the config confines, on the caller's own streams.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expectPassed } from "../../enclosure/test/project.js";
import { sandbox } from "../../project/test/sandbox.js";

const PROGRAM = `
  import assert from "node:assert/strict";
  import { once } from "node:events";
  import fs from "node:fs";
  import http from "node:http";
  import { finished } from "node:stream/promises";
  import axios from "axios";
  import { lend } from "effc/enclosure";
  import FormPackage from "form-data";
  import graceful from "graceful-fs";
  import { check, denied, report } from "./check.js";

  const server = http.createServer((request, response) => request.pipe(response)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = "http://127.0.0.1:" + server.address().port;
  const file = () => lend(fs.createReadStream("file.txt"), "axios");

  check("an upload and a download, through an agent", async () => {
    const httpAgent = lend(new http.Agent({ keepAlive: true }), "axios");
    const { data } = await axios.post(url, file(), { httpAgent, responseType: "stream" });
    await finished(data.pipe(lend(fs.createWriteStream("copy.txt"), "axios")));
    assert.equal(fs.readFileSync("copy.txt", "utf8"), "contents");
    await denied(() => axios.post(url, fs.createReadStream("file.txt")), { message: /lend\\(object, "axios"\\)/ });
  });
  check("each kind of form", async () => {
    const [builtIn, packaged] = [new FormData(), new FormPackage()];
    builtIn.append("file", await fs.openAsBlob("file.txt"));
    packaged.append("file", file());
    for (const send of [() => axios.post(url, builtIn), () => axios.post(url, lend(packaged, "axios")), () => axios.postForm(url, { file: file() })])
      assert.match((await send()).data, /name="file"[^]*contents/);
  });
  check("graceful-fs", async () => {
    assert.equal(await new Promise((resolve) => graceful.readFile("file.txt", "utf8", (_, text) => resolve(text))), "contents");
    await denied(() => graceful.readFileSync("copy.txt"));
  });
  await report();
  server.close().closeAllConnections();`;

test("axios and graceful-fs", async () => {
  const packages = {
    axios: { syscalls: ["env", "os", "net:127.0.0.1"] },
    "graceful-fs": { syscalls: ["env", "fs:read:./file.txt"] },
  };
  const project = sandbox({
    "package.json": { type: "module", dependencies: { axios: "*", "graceful-fs": "*" } },
    "effc.config.json": { enclosure: { packages } },
    "check.js": readFileSync(join(__dirname, "../../enclosure/test/fixtures/programs/check.js")),
    "main.js": PROGRAM,
    "file.txt": "contents",
  });
  expectPassed(await project.node(["--import", "effc/register", "main.js"], { env: { no_proxy: "*" } }), 3);
});
