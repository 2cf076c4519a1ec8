import { PASSES } from "@effc/compiler";
import { sandbox } from "../../project/test/sandbox.js";

const project = sandbox({
  "a.mjs": `import { effect, handle, perform } from "effc";
const Fail = effect("Fail", { fail: "once" }), Amb = effect("Amb", { flip: "multi" });
function check(n) { return n || perform(Fail.fail()); }
function toss() { return perform(Amb.flip()) ? 1 : 0; }
export function count(n) { let sum = 0; while (n--) sum += perform(Amb.flip()); return sum; }
export const first = (body) => handle(Amb, body, { flip: { control: (resume) => resume(true) } });
handle(Fail, () => 1 + check(0), { fail: { abort: () => 0 } });
handle(Amb, () => [toss()], { flip: { control: (resume) => [resume(true), resume(false)] } });`,
});

/** What each pass adds to the IR. */
const MARKS = {
  "build": /function check@\d+\(n#\d+\)/,
  "resolve-handlers": /region 0: direct, for the handle at line 7/,
  "specialise": /perform\[lift 0, abort\]/,
  "remove-tail-resumptions": /a clause, use 2/,
  "lower-aborts": /=== handler\$\)/,
  "hoist-look-ups": /perform\[remembered in /,
  "normalise": /s\$\d = perform\(Amb/,
  "pass-continuations": /\$continuation\(/,
  "emit": /\$specialised\(/,
};

test("--after shows the work of each pass, which the one before it lacks", async () => {
  expect(Object.keys(MARKS)).toEqual(PASSES);
  let before = "";
  for (const pass of PASSES) {
    const { status, stdout, stderr } = await project.effc(["explain", "a.mjs", "--after", pass]);
    expect([pass, status, stderr]).toEqual([pass, 0, ""]);
    expect(stdout).toMatch(MARKS[pass]);
    expect(before).not.toMatch(MARKS[pass]);
    before = stdout;
  }
});

test("--after a pass that the optimiser's switch turns off shows the IR as it was built", async () => {
  const after = async (pass) => (await project.effc(["explain", "a.mjs", "--no-optimise", "--after", pass])).stdout;
  expect(await after("specialise")).toBe(await after("build"));
});

test("--after refuses an unknown pass, and lists the passes", async () => {
  const { status, stdout, stderr } = await project.effc(["explain", "a.mjs", "--after", "inline"]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toContain(`there is no pass "inline". The passes are ${PASSES.join(", ")}.`);
});
