// The Output pane: one run at a time, what it prints, and whether that is still the program in the editor.
import type { Outcome } from "./compile-worker";
import type { Level } from "./console";
import { byId, element } from "./dom";
import type { Program } from "./link";
import type { RunEvent } from "./run-worker";
import { startRun } from "./runner";

interface Run {
  program: Program;
  status: string;
  /** Whether the user has reason to press Stop. */
  isActive: boolean;
  /** Ends its worker, once it has one. */
  stop?: () => void;
}

const output = byId("output");
const stopButton = byId<HTMLButtonElement>("stop");
let run: Run | undefined;
let edited: Program | undefined;
let scrolling = 0;

const isSame = (a: Program, b: Program): boolean =>
  a.source === b.source && a.backend === b.backend && a.optimise === b.optimise;

function showStatus(): void {
  const isOld = run !== undefined && edited !== undefined && !isSame(run.program, edited);
  const old = run?.isActive ? "an earlier version is still running" : "out of date: press Run";
  byId("status").textContent = isOld ? old : (run?.status ?? "not run");
  byId("output-pane").classList.toggle("stale", isOld);
  stopButton.disabled = !run?.isActive;
}

function setStatus(status: string, isActive: boolean): void {
  Object.assign(run!, { status, isActive });
  showStatus();
}

function follow(event: RunEvent): void {
  if ("text" in event) print(event.level, event.text);
  else if (event.state === "running") setStatus("running…", true);
  else if (event.state !== "stuck") setStatus(`${event.state} in ${Math.round(event.ms)} ms`, false);
  else setStatus(`waiting${event.line ? ` at line ${event.line}` : ""}, with no timer or request pending`, true);
}

function print(level: Level, text: string): void {
  output.append(element("div", level, text));
  // Once a frame, since scrolling lays the whole pane out.
  cancelAnimationFrame(scrolling);
  scrolling = requestAnimationFrame(() => (output.scrollTop = output.scrollHeight));
}

/** Says what is in the editor now. */
export function noteProgram(program: Program): void {
  edited = program;
  showStatus();
}

export function clearOutput(): void {
  run?.stop?.();
  run = undefined;
  output.replaceChildren();
  showStatus();
}

export async function runProgram(program: Program, compiling: Promise<Outcome>): Promise<void> {
  clearOutput();
  const mine: Run = (run = { program, status: "running…", isActive: true });
  showStatus();
  const outcome = await compiling;
  if (run !== mine || !mine.isActive) return;
  if ("problem" in outcome) {
    print("error", `Line ${outcome.problem.line}: ${outcome.problem.message}`);
    return setStatus("does not compile", false);
  }
  mine.stop = startRun(outcome.runnable, follow);
}

stopButton.onclick = () => {
  run!.stop?.();
  setStatus("stopped", false);
};
