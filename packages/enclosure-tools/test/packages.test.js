// Real, unmodified packages give their usual results inside the smallest policy.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { checkout, sandbox } from "../../project/test/sandbox.js";

const program = (enclose) => `
  import { inspect } from "node:util";
  import { WORKLOADS } from "./inputs.mjs";
  import * as workloads from "./workloads.mjs";
  ${enclose}
  const results = {};
  for (const [name, { args, syscalls }] of Object.entries(WORKLOADS)) {
    const result = enclosure({ syscalls: syscalls?.(process.cwd()) ?? "none" }, workloads[name])(...args(process.cwd()));
    results[name] = Buffer.isBuffer(result) ? result.toString("base64") : inspect(result, { depth: null, maxArrayLength: null, maxStringLength: null });
  }
  console.log(JSON.stringify(results));`;

test("ten packages", async () => {
  const project = sandbox({
    "package.json": {},
    "plain.mjs": program("const enclosure = (_, body) => body;"),
    "enclosed.mjs": program('import { enclosure } from "effc/enclosure";'),
  });
  for (const name of ["inputs.mjs", "workloads.mjs"])
    cpSync(join(checkout, "benchmarks/enclosure", name), project.path(name));
  const plain = JSON.parse(await project.node(["plain.mjs"]));
  expect(Object.keys(plain)).toHaveLength(11);
  expect(JSON.parse(await project.node(["--import", "effc/register", "enclosed.mjs"]))).toEqual(plain);
});
