import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { transformFile } from "@swc/core";
import effc from "effc/swc";

const options = {
  plugin: effc(),
  jsc: { parser: { syntax: "typescript" }, target: "es2022", rewriteRelativeImportExtensions: true },
  sourceMaps: "inline",
};

mkdirSync("dist", { recursive: true });
for (const name of ["main", "order", "orders"]) {
  const { code } = await transformFile(resolve(`../app/${name}.ts`), options);
  writeFileSync(`dist/${name}.js`, code);
}
