import { createRequire } from "node:module";
import * as helpers from "effc/runtime/v1";
import { AS_MODULE, PRINTS, sandbox } from "../../project/test/sandbox.js";

const current = createRequire(__filename)("effc/runtime/v2");

/** Stored output imports these. One may be added, and none removed. */
const V1 = `
  UNSET afterwards atDepth back beginAbort binding call called caught charCodeAt clausesOf close closedBy continuation
  deeper defaultExport entered marked stops stopsBack tailBack
  depthNow destructurable disposerOf enter enterBody failBody find findIn goOnLater got handingOver
  handleInPlace handleInPlaceTwin handleShallowTwin handleTwin invoke isInside isOutside iterate keysIn leaveBody
  maskTwin mayPark methods movedHere named numberOrLeave only onlyMethod outside paused pendingAbort performTwin
  pin pinOutside privately proceed provide ready reentered remaining replacing resumeMethod returned runDirect
  runnerOf save send specialised specialisedControl specialisedInPlace spent step stepBack stepKey stepOutside
  stepped strings superOf superVia suppressing tail task toKey traced twin twinOf twins undecorated onUndecorated unwind visitBody
  withCells without writable`;

/** Each is a promise to stored output, so the list is spelled out. */
const V2 = `
  adoptBuild adoptCall adoptFrom adoptReduce adoptReplace adoptSearch adoptSort adoptStorage callNamed
  handle handleShallow plainly simpleTask
  ASYNC UNSET abort adopt advance again allCarried ask back binding blanks call called carried caught clause close
  closedBy continuation deeper defaultExport destructurable disposerOf enter entered failed feed find finish finishBy
  fresh generates goOn got here invoke iterate keep keysIn leave made marked mayPark methods named onUndecorated only
  onlyMethod opened overtaking pass passing paused privately ready reentered remaining replacing rest restOf resume
  resumeMethod returned running save saveAll send specialised spent spying start step stepKey stepped stops stopsBack
  strings superOf superVia suppressing swap tail tailBack take task throwing toKey traced twin twinOf twins
  undecorated withCells without writable`;

test("the public entry exports the forms and nothing else", () => {
  expect(Object.keys(createRequire(__filename)("effc")).sort()).toEqual(
    "EffectError bindHandlers effect handle handleAsync handleShallow mask perform withoutHandlers".split(" "),
  );
});

test("version 1 of the interface keeps every helper", () => {
  expect(Object.keys(helpers)).toEqual(expect.arrayContaining(V1.trim().split(/\s+/)));
});

test("version 2 has these helpers and no others", () => {
  expect(Object.keys(current).sort()).toEqual(V2.trim().split(/\s+/).sort());
});

const BUNDLE = `
import { rolldown } from "rolldown";
for (const name of ["new", "everything", "stored"]) {
  await (await rolldown({ input: name + ".mjs" })).write({ file: name + ".bundle.mjs" });
}`;

test("a bundle of new output holds nothing that is only for version 1", async () => {
  const project = sandbox({
    "main.mjs": AS_MODULE,
    "everything.mjs": 'export * from "effc"; export * from "effc/runtime/v2"; export * as std from "effc/std";',
    "stored.mjs": 'export * from "effc/runtime/v1";',
    "bundle.mjs": BUNDLE,
  });
  await project.effc(["transform", "main.mjs", "-o", "new.mjs"]);
  await project.node(["bundle.mjs"]);
  const marksIn = (name) => project.read(`${name}.bundle.mjs`).match(/dist\/runtime-v1|class Ticket|leaveBody =/g);
  expect(new Set(marksIn("stored")).size).toBe(3);
  expect([marksIn("new"), marksIn("everything")]).toEqual([null, null]);
  expect(await project.node(["new.bundle.mjs"])).toBe(PRINTS);
});

test("no helper makes the module a thenable, which a dynamic import would wait on for ever", () => {
  for (const entry of [helpers, current]) expect(entry).not.toHaveProperty("then");
});
