// Data flows one way through the compiler, and so do its imports.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { parse } from "@babel/parser";

/** A part may import from itself and from the rows above its own. */
const ROWS = [
  ["ast", "options"],
  ["helpers", "report"],
  ["messages"],
  ["analyse"],
  ["ir"],
  ["normalise", "flow"],
  ["build", "passes", "emit", "explain"],
  ["pipeline"],
  ["index"],
];

const folder = join(__dirname, "../src");
const files = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => name.replaceAll(sep, "/"));

/** Imports of types count too. */
function importsOf(file) {
  const { program } = parse(readFileSync(join(folder, file), "utf8"), { sourceType: "module", plugins: ["typescript"] });
  return program.body
    .filter(({ source }) => source?.value.startsWith("."))
    .map(({ source }) => posix.join(posix.dirname(file), source.value))
    .map((path) => (files.includes(`${path}.ts`) ? `${path}.ts` : `${path}/index.ts`));
}

const graph = new Map(files.map((file) => [file, importsOf(file)]));
const partOf = (file) => file.split(/[/.]/)[0];
const rowOf = (file) => ROWS.findIndex((row) => row.includes(partOf(file)));

const backwardsIn = (imports) =>
  [...imports].flatMap(([file, targets]) =>
    targets.filter((to) => partOf(to) !== partOf(file) && rowOf(to) >= rowOf(file)).map((to) => `${file} > ${to}`),
  );

function circlesIn(imports) {
  const circles = [];
  const done = new Set();
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) {
      for (const target of imports.get(file)) visit(target, [...path, file]);
      done.add(file);
    }
  }
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

test("every file belongs to a stage", () => {
  expect([...new Set(files.map(partOf))].sort()).toEqual(ROWS.flat().sort());
});

test("no import runs backwards through the stages", () => expect(backwardsIn(graph)).toEqual([]));

test("no imports run in a circle", () => expect(circlesIn(graph)).toEqual([]));

test("an import of a pass by the analysis would be found both ways", () => {
  const broken = new Map(graph).set("analyse/model.ts", ["passes/specialise.ts"]);
  expect(backwardsIn(broken)).toEqual(["analyse/model.ts > passes/specialise.ts"]);
  expect(circlesIn(broken)).toContainEqual(expect.stringContaining("analyse/model.ts > passes/specialise.ts"));
});
