// Tries every interleaving, by running the program again from its start for each. To resume one continuation twice
// would not do: objects are never copied, and the generator backend cannot.
import { checkCount, checkFunction, expected, reasonOf, StdError } from "../errors";
import { nextTask, virtualClock } from "./clock";
import { deadlock } from "./deadlock";
import type { FiberRecord, Scope } from "./model";
import { newRun } from "./run";
import { abandon, close, errorOf, newScope, pathOf, spawn } from "./scheduler";
import { turn } from "./turn";

export interface ExploreOptions {
  /** Try only this interleaving: the one that a failure has printed. */
  schedule?: readonly number[];
  /** How many interleavings to try before giving up. The default is 100,000. */
  limit?: number;
  /** How many turns one interleaving may take. The default is 10,000. */
  maxTurns?: number;
}

/** One run of the program. */
interface Trial {
  /** The choices to make. Beyond their end it takes the first, and adds that. */
  choices: number[];
  /** How many there were to choose from, at each. */
  counts: number[];
  made: number;
  steps: string[];
  /** The scope of the last turn that was recorded, within one turn of the root. */
  lastScope: Scope | undefined;
  /** Why it says nothing about the program. */
  flaw: string | undefined;
}

const NOT_REPEATABLE =
  "The program did not repeat itself under the same schedule. Make its state inside the function that explore runs, " +
  "and replace real input, time and randomness with fakes.";

const choose = (trial: Trial, count: number): number => {
  if (count === 1 || trial.flaw) return 0;
  const index = trial.made++;
  const choice = (trial.choices[index] ??= 0);
  if ((trial.counts[index] ??= count) === count && choice < count) return choice;
  trial.flaw = NOT_REPEATABLE;
  return 0;
};

const ENDINGS = { ready: "pauses", running: "goes on", done: "ends", failed: "throws", cancelled: "is cancelled" };

const record = (trial: Trial, fiber: FiberRecord): void => {
  const { steps, lastScope } = trial;
  // A host whose scope goes on has only passed its turn to a fiber in there.
  const passed = lastScope?.opener === fiber && lastScope.fibers.size > 0;
  if (!passed)
    steps.push(`${pathOf(fiber)} ${fiber.blocker?.describe() ?? ENDINGS[fiber.status as keyof typeof ENDINGS]}`);
  trial.lastScope = fiber.scope;
};

const drain = async (root: Scope, trial: Trial, maxTurns: number): Promise<void> => {
  const { run } = root;
  try {
    while (root.fibers.size > 0) {
      // Every promise that can settle does so first, so that the choice is among all the fibers that could go on.
      if (run.outside + run.tasks > 0) await new Promise<void>(nextTask);
      if (trial.steps.length >= maxTurns) {
        trial.flaw ??= `An interleaving took over ${maxTurns} turns. Wait where it polls, or raise maxTurns.`;
        if (trial.steps.length >= 2 * maxTurns) root.fibers.clear();
      }
      if (trial.flaw) close(root);
      trial.lastScope = undefined;
      const ready = [root, run.guests].filter((scope) => scope.ready > 0);
      if (ready.length > 0) turn(ready[choose(trial, ready.length)]);
      else if (run.clock.skip!()) continue;
      else if (run.outside + run.tasks === 0) deadlock(root);
      else await new Promise<unknown>((resolve) => (run.notify = resolve));
    }
  } finally {
    // An abort is passing.
    if (root.fibers.size > 0) {
      abandon(root);
      await drain(root, trial, maxTurns);
    }
  }
};

const report = ({ steps, choices }: Trial, tried: number, cause: unknown): StdError => {
  const lines = [
    `Interleaving ${tried} fails: ${cause instanceof Error ? reasonOf(cause) : String(cause)}`,
    ...steps.map((step, index) => `${String(index + 1).padStart(4)}. ${step}`),
    `To run it alone: explore(body, { schedule: [${choices.join(", ")}] })`,
  ];
  return Object.assign(new StdError("EFFC_INTERLEAVING", lines.join("\n"), { cause }), { schedule: choices });
};

/** Moves on to the next schedule, as an odometer does. False after the last. */
const advance = (choices: number[], counts: number[]): boolean => {
  while (choices.length > 0 && choices.at(-1) === counts.at(-1)! - 1) {
    choices.pop();
    counts.pop();
  }
  if (choices.length > 0) choices[choices.length - 1]++;
  return choices.length > 0;
};

/**
 * Runs `body` once for every order in which its fibers can take their turns, on a virtual clock, and gives the number
 * of them. It rejects with `EFFC_INTERLEAVING` at the first that throws or deadlocks, and lists the steps of that.
 */
export const explore = async (
  body: () => unknown,
  { schedule, limit = 100_000, maxTurns = 10_000 }: ExploreOptions = {},
): Promise<number> => {
  checkFunction("explore", body);
  checkCount("limit", limit, 1);
  checkCount("maxTurns", maxTurns, 1);
  if (schedule !== undefined && !Array.isArray(schedule)) throw expected("schedule", "an array of numbers", schedule);
  const choices = [...(schedule ?? [])];
  for (const choice of choices) checkCount("schedule", choice, 0);
  const counts: number[] = [];

  for (let tried = 1; tried <= limit; tried++) {
    const trial: Trial = { choices, counts, made: 0, steps: [], lastScope: undefined, flaw: undefined };
    const run = newRun(virtualClock(), true);
    run.explorer = { choose: (count) => choose(trial, count), record: (fiber) => record(trial, fiber) };
    const root = newScope(run);
    spawn(root, body, "main");
    await drain(root, trial, maxTurns);

    if (trial.flaw) throw new StdError("EFFC_INCOMPLETE", trial.flaw);
    if (root.errors.length > 0) throw report(trial, tried, errorOf(root));
    if (trial.made < choices.length) throw new StdError("EFFC_INCOMPLETE", NOT_REPEATABLE);
    if (schedule || !advance(choices, counts)) return tried;
  }
  throw new StdError(
    "EFFC_INCOMPLETE",
    `None of ${limit} interleavings fails, but there are more. Shrink the test, or raise limit.`,
  );
};
