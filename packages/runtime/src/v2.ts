// Version 2 of the interface between compiled code and the runtime. Compiled files are stored and published, so
// nothing here changes its meaning: a different interface gets a different entry.

// Performing, and resuming.
export { handle, handleShallow, plainly } from "./forms";
export { resume, send } from "./machine/forms";
export { clause, resumeMethod } from "./machine/resume";
export { ask, find, swap } from "./sites";

// The twin protocol.
export { adoptStorage } from "./async/storage";
export { adopt, adoptBuild, adoptCall, adoptFrom, adoptReduce, adoptReplace, adoptSearch, adoptSort } from "./builtins";
export { call, callNamed } from "./call";
export {
  back,
  deeper,
  entered,
  got,
  marked,
  paused,
  reentered,
  returned,
  save,
  stops,
  stopsBack,
} from "./machine/frames";
export { saveAll, tail, tailBack, withCells } from "./machine/frames";
export { stepped } from "./machine/generator";
export { enter } from "./machine/run";

// Attaching twins.
export { stampNew as fresh, twin, twinOf } from "./stamps";
export {
  binding,
  defaultExport,
  methods,
  named,
  only,
  onlyMethod,
  onUndecorated,
  privately,
} from "./support/functions";
export { twins, undecorated } from "./support/functions";

// The parts of JavaScript that a twin spells out.
export { caught, overtaking, replacing } from "./abort";
export { ASYNC } from "./async/links";
export { allCarried, carried } from "./async/promises";
export { mayPark, simpleTask } from "./async/task";
export { task } from "./async/whole-task";
export { generates } from "./generators/drive";
export { made, restOf } from "./generators/made";
export { running } from "./generators/run";
export { again, failed, feed } from "./support/feed";
export { called, invoke, strings, superOf, superVia, toKey } from "./support/functions";
export { close, closedBy, iterate, keysIn, remaining, step, stepKey } from "./support/iteration";
export { disposerOf, suppressing } from "./support/resources";
export { advance, blanks, finish, finishBy, opened, rest, start, take } from "./support/stepping";
export { destructurable, ready, UNSET, without, writable } from "./support/variables";

// The frames of test runners.
export { spying, throwing } from "./support/tests";

// The optimiser's copies.
export { abort, continuation, goOn, here, keep, leave, pass, passing, specialised, spent, traced } from "./specialised";
