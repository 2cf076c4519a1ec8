import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "@effc/driver";

test.each([
  ["library.mjs", "cps"],
  ["library.mjs", "generator"],
  ["known-plain.mjs", "auto"],
  ["known-control.mjs", "auto"],
])("the code for %s on %s", (name, backend) => {
  const filename = join(__dirname, "../fixtures/snapshots", name);
  expect(transform(readFileSync(filename, "utf8"), { filename, backend }).code).toMatchSnapshot();
});
