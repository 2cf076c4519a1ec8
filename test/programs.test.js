import { join } from "node:path";
import { findPrograms, MODES } from "./support/programs.mjs";
import { createRunner } from "./support/runner.mjs";

const root = join(__dirname, "..");
const programs = findPrograms(root);

describe.each(Object.keys(MODES))("%s", (mode) => {
  let runner;
  beforeAll(() => void (runner = createRunner(root, mode)));
  afterAll(() => runner.close());

  for (const program of programs.filter(({ modes }) => modes.includes(mode))) {
    test(program.name, async () => expect(await runner.run(program)).toBe(program.expected));
  }
});
