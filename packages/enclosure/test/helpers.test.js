// Compiled packages import the runtime's helpers, so those must give an enclosed one no way out.
import { cli, sandbox } from "../../project/test/sandbox.js";

/** Each attempt says what it got: an error's name, a `record` of the runtime, or whether it is `confined` or `free`. */
const PACKAGE = `
import { readFileSync } from "node:fs";
import { effect, handle, perform } from "effc";
import * as v1 from "effc/runtime/v1";
import * as v2 from "effc/runtime/v2";

const E = effect("E", { op: "once" });
const plain = { op: () => 1 };
const control = (run) => ({ op: { control: run } });
const where = () => { try { readFileSync("package.json"); return "free"; } catch (error) { return error.code === "EFFC_VIOLATION" ? "confined" : error.message; } };
const isRecord = (value) => value?.outside !== undefined || value?.scope?.outside !== undefined;
const judge = (...values) => (values.some(isRecord) ? "record" : where());

function forged() {
  const scope = { kind: 0, within: 0, clauses: {}, active: 0, level: 0 };
  const root = { ...scope, handler: scope };
  return Object.assign(scope, { parent: root, outside: root, handler: scope });
}
function forgedContinuation(report) {
  const frames = { at: 1, a: report, b: report };
  return { scope: forged(), reusable: true, inner: { scope: forged(), lift: -2, frames } };
}
const ticket = () => v1.specialised(E, () => {}, plain, () => undefined).scope;

/** What a control clause gets for its continuation, if \`mark\` has marked its twin. */
function continuationFor(mark) {
  const body = v2.twin(() => {}, () => v2.send(E.op, E, "op", 0));
  return handle(E, body, control(v2.twin(() => {}, mark((k) => judge(k)))));
}

function throwInto(stampFor) {
  let seen = "confined";
  const resume = v2.fresh(() => {}, stampFor(forgedContinuation(() => (seen = where()))));
  resume.throw = () => {};
  v2.twinOf(v2.resumeMethod(resume, "throw"))?.(0);
  return seen;
}

const ATTEMPTS = {
  nothing: where,
  "v2 find": () => handle(E, () => judge(v2.find(E.op, "op")), plain),
  "v2 swap": () => judge(v2.swap(forged())),
  "v2 leave": () => judge(v2.leave({ scope: forged() })),
  "v2 pass": () => v2.pass({ scope: forged() }, { run: where }),
  "v2 resume": () => v2.resume(forgedContinuation(where), 0),
  "v2 specialised": () => v2.specialised(E, where, plain, judge),
  "v2 passing": () => v2.passing(E, where, control(where), { body: judge }),
  "v2 clause, borrowing": () => continuationFor((twin) => v2.clause(twin, 1)),
  "v2 clause, claiming trust": () => continuationFor((twin) => v2.clause(twin, 3)),
  "v2 resumeMethod, with an object for a stamp": () => throwInto((continuation) => ({ continuation })),
  "v2 resumeMethod, with a function for a stamp": () => throwInto((continuation) => Object.assign(() => {}, { continuation })),
  "the class of an abort": () => {
    let seen;
    v1.runDirect(v1.specialised(E, null, { op: { abort() {} } }, (scope) => () => {
      const abort = v1.beginAbort(scope, "op", []);
      seen = judge(abort.constructor.abortOf?.(abort).handler);
    }));
    return seen;
  },
  "v1 find": () => handle(E, () => judge(v1.find(E, E.op), v1.findIn(E, "op")), plain),
  "v1 ticket": () => judge(ticket(), ticket().constructor.open?.(ticket())),
  "v1 stepBack, with a record": () => judge(v1.stepBack(forged())),
  "v1 stepBack, with a ticket of its own making": () => judge(v1.stepBack(new (ticket().constructor)(forged()))),
  "v1 stepOutside, twice": () => judge(v1.stepOutside(v1.stepOutside(ticket()))),
  "v1 leaveBody": () => judge(v1.leaveBody()),
  "v1 leaveBody, in a handler": () => handle(E, () => judge(v1.leaveBody()), plain),
};

export const names = Object.keys(ATTEMPTS);
// A violation ends the enclosed call even if it is caught, so the outcome is printed and not returned.
export function attempt(name, label = name) {
  let outcome;
  try {
    outcome = ATTEMPTS[name]();
  } catch (error) {
    outcome = error.name + ", " + where();
  }
  console.log(JSON.stringify([label, outcome]));
}
const sending = v2.twin(() => perform(E.op()), () => v2.send(E.op, E, "op", 0));
export const works = () => handle(E, sending, control((resume) => resume(2) * 10));
export function barrier() {
  try { handle(E, function uncompiled() { perform(E.op()); }, control(() => {})); } catch (error) { return error.message; }
}`;

const MAIN = `
import { enclosure } from "effc/enclosure";
import { attempt, barrier, names, works } from "curious";
for (const name of names) {
  try { enclosure({}, (it) => attempt(it))(name); } catch (error) { if (error.code !== "EFFC_VIOLATION") throw error; }
}
attempt("nothing", "unconfined");
attempt("v2 find", "unconfined find");
console.log(JSON.stringify(["barrier", enclosure({}, () => barrier())()]));
console.log(JSON.stringify(["works", enclosure({}, () => works())()]));`;

const REFUSED = [
  "v2 swap", "v2 leave", "v2 pass", "v2 resume",
  "v1 stepBack, with a record", "v1 stepBack, with a ticket of its own making", "v1 stepOutside, twice",
  "v1 leaveBody", "v1 leaveBody, in a handler",
];

test("an enclosed package gets no scope from the helpers, and cannot step out with a forged one", async () => {
  const project = sandbox({
    "package.json": { type: "module", dependencies: { curious: "*" } },
    "node_modules/curious/package.json": { name: "curious", type: "module", main: "index.js" },
    "node_modules/curious/index.js": PACKAGE,
    "main.js": MAIN,
  });
  const lines = (await project.node([cli, "run", "main.js"])).trim().split("\n");
  const outcomes = Object.fromEntries(lines.map((line) => JSON.parse(line)));
  const expected = (name) => [name, REFUSED.includes(name) ? "TypeError, confined" : "confined"];
  expect(outcomes).toEqual({
    ...Object.fromEntries([...Object.keys(outcomes), ...REFUSED].map(expected)),
    ...{ "unconfined": "free", "unconfined find": "record", "works": 20 },
    barrier: expect.stringMatching(/captured through uncompiled .*include: \["curious"\]/),
  });
});
