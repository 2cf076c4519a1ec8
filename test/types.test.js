import { spawnSync } from "node:child_process";
import { join } from "node:path";

test("the published types accept test/types/accepted.mts and reject each mistake in rejected.mts", () => {
  const command = [require.resolve("typescript/lib/tsc.js"), "--project", join(__dirname, "types")];
  const { stdout, status } = spawnSync(process.execPath, command, { encoding: "utf8" });
  expect(stdout).toBe("");
  expect(status).toBe(0);
});
