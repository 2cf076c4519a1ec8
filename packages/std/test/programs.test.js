// Each program holds the cases of one part. It is compiled as a user's file is, once for each backend.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { sandbox } from "../../project/test/sandbox.js";

const folder = join(__dirname, "programs");
const programs = readdirSync(folder).filter((name) => name !== "support.mjs");

describe.each(["cps", "generator"])("on the %s backend", (backend) => {
  test.concurrent.each(programs)("%s", async (name) => {
    const args = ["--import", "effc/register", "--test-reporter=tap", join(folder, name)];
    const report = await sandbox().node(args, { env: { EFFC_BACKEND: backend } });
    expect(report).toMatch(/^# pass [1-9]\d*\n# fail 0\n# cancelled 0$/m);
  });
});
