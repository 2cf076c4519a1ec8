import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@babel/parser";
import * as v1 from "../dist/runtime-v1.cjs";

// The first release also exported `afterwards`, which its compiler never emitted.
const EMITTED = `
  UNSET atDepth back beginAbort binding call called caught charCodeAt clausesOf close closedBy continuation deeper
  defaultExport depthNow destructurable disposerOf enter enterBody entered failBody find findIn goOnLater got
  handingOver handleInPlace handleInPlaceTwin handleShallowTwin handleTwin invoke isInside isOutside iterate keysIn
  leaveBody marked maskTwin mayPark methods movedHere named numberOrLeave onUndecorated only onlyMethod outside
  paused pendingAbort performTwin pin pinOutside privately proceed provide ready reentered remaining replacing
  resumeMethod returned runDirect runnerOf save send specialised specialisedControl specialisedInPlace spent step
  stepBack stepKey stepOutside stepped stops stopsBack strings superOf superVia suppressing tail tailBack task toKey
  traced twin twinOf twins undecorated unwind visitBody withCells without writable
`.trim().split(/\s+/);

const folder = join(__dirname, "../fixtures/stored");
const read = (name) => readFileSync(join(folder, name), "utf8");
const stored = readdirSync(join(folder, "v1")).map((name) => `v1/${name}`);

const helpersOf = (name) =>
  parse(read(name), { sourceType: "module" })
    .program.body.filter(({ source }) => source?.value === "effc/runtime/v1")
    .flatMap(({ specifiers }) => specifiers.map(({ imported }) => imported.name));

test("the stored output imports every helper that the first release emits", () => {
  expect([...new Set(stored.flatMap(helpersOf))].sort()).toEqual(EMITTED);
});

test("the runtime still exports each of them, and afterwards", () => {
  expect(Object.keys(v1)).toEqual(expect.arrayContaining([...EMITTED, "afterwards"]));
});

test.each(stored)("%s is run by a program, and is not compiled again", (name) => {
  const programs = readdirSync(folder).filter((file) => file.endsWith(".mjs"));
  expect(programs.some((program) => read(program).includes(`"./${name}"`))).toBe(true);
  expect(read(name)).toMatch(/^\/\/ compile: never\n/);
});
