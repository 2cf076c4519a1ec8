// No export of the runtime lets an enclosed package out, whatever it is called with.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cli, sandbox } from "../../project/test/sandbox.js";

const fixture = (name) => readFileSync(join(__dirname, "fixtures/forger", name), "utf8");

test("a package that imports effc stays in its enclosure", async () => {
  const project = sandbox({
    "package.json": { type: "module" },
    "node_modules/forger/package.json": { type: "module", main: "index.js" },
    "node_modules/forger/index.js": fixture("forger.js"),
    "main.js": fixture("main.js"),
  });
  const { count, touched, ...found } = JSON.parse(await project.node([cli, "run", "main.js", "40"]));
  expect(found).toEqual({
    escapes: [],
    tickets: ["stepped", "stepped", expect.stringContaining("another enclosure")],
    unconfined: 1,
  });
  expect(count).toBeGreaterThan(150);
  expect(touched).toBeGreaterThan(count * 40);
});
