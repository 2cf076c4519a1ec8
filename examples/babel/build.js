import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { transformFileSync } from "@babel/core";

mkdirSync("dist", { recursive: true });
for (const name of ["main", "order", "orders"]) {
  const file = resolve(`../app/${name}.ts`);
  writeFileSync(`dist/${name}.js`, transformFileSync(file, { sourceFileName: file }).code);
}
