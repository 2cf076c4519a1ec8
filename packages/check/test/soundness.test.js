import { transform } from "@effc/driver";
import { generateProgram } from "./generate";
import { makeProject, runJson } from "./support";

const FIRST_SEED = Number(process.env.EFFC_SEED ?? 1);
const PROGRAMS = Number(process.env.EFFC_PROGRAMS ?? 200);
const FORBIDDEN = ["EFFC_UNHANDLED", "EFFC_ESCAPED"];

/** Compiles and runs a program, its timers and its promises too, and gives the codes of the errors that it raised. */
async function codesRaised(source) {
  const { code } = transform(source, { filename: "program.js", commonjs: true, sourceMaps: false });
  const codes = [];
  const note = (error) => void codes.push(error?.code);
  const timers = [
    () =>
      new Function("require", "exports", "setTimeout", "console", code)(require, {}, (job) => timers.push(job), {
        error: note,
      }),
  ];
  for (const job of timers) {
    try {
      job();
    } catch (error) {
      note(error);
    }
    await new Promise(setImmediate);
  }
  return codes;
}

test("a generated program that passes --strict raises neither EFFC_UNHANDLED nor EFFC_ESCAPED", async () => {
  const sources = Object.fromEntries(
    Array.from({ length: PROGRAMS }, (_, n) => [`p${FIRST_SEED + n}.js`, generateProgram(FIRST_SEED + n)]),
  );
  const { findings } = runJson(makeProject(sources, ["effc", "typescript"]), "--strict");
  expect(findings.filter(({ code }) => code === "syntax")).toEqual([]);
  // Stronger than passing: a finding about something else, such as a second resumption, is no excuse.
  const rejected = new Set(
    findings.filter(({ code }) => ["unhandled", "escape", "unknown", "barrier"].includes(code)).map(({ file }) => file),
  );

  const missed = [];
  const caught = new Set();
  for (const [name, source] of Object.entries(sources)) {
    const raised = (await codesRaised(source)).filter((code) => FORBIDDEN.includes(code));
    if (rejected.has(name)) raised.forEach((code) => caught.add(code));
    else if (raised.length > 0) missed.push(`${name} raised ${raised[0]}:\n${source.split("const list = [];")[1]}`);
  }
  expect(missed).toEqual([]);
  // Neither a checker that rejects everything nor programs that cannot fail would show anything.
  expect(PROGRAMS - rejected.size).toBeGreaterThan(PROGRAMS / 4);
  expect([...caught].sort()).toEqual([...FORBIDDEN].sort());
});
