import { createRequire } from "node:module";
import * as helpers from "effc/runtime/v1";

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

test("the public entry exports the forms and nothing else", () => {
  expect(Object.keys(createRequire(__filename)("effc")).sort()).toEqual(
    "EffectError bindHandlers effect handle handleAsync handleShallow mask perform".split(" "),
  );
});

test("version 1 of the interface keeps every helper", () => {
  expect(Object.keys(helpers)).toEqual(expect.arrayContaining(V1.trim().split(/\s+/)));
});

test("no helper makes the module a thenable, which a dynamic import would wait on for ever", () => {
  expect(helpers).not.toHaveProperty("then");
});
