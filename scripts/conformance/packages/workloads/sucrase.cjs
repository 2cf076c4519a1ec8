const { readFileSync } = require("node:fs");
const { transform } = require("sucrase");

const typescript = readFileSync(`${process.env.EFFC_PUBLISHED}/zod/src/v3/ZodError.ts`, "utf8");
const jsx = `export const List = <T,>({ items }: { items: T[] }) =>
  <ul className="list">{items?.map((item, i) => <li key={i} {...item}>&lt;{i ?? 0}&gt;</li>)}</ul>;`;

module.exports = () => [
  transform(typescript, { transforms: ["typescript", "imports"] }).code,
  transform(jsx, { transforms: ["typescript", "jsx"], filePath: "a.tsx", sourceMapOptions: { compiledFilename: "a.js" } }),
];
