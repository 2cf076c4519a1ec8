// Wires the page together. Editing only compiles; a program runs when the user asks, or picks an example.
import type { Backend } from "@effc/compiler";
import type { Compiled } from "./compile-worker";
import { startCompiler } from "./compiler";
import { byId, element } from "./dom";
import { createEditor, createListing, markProblem, reveal, setText } from "./editor";
import { fromFragment, toFragment, type Program } from "./link";
import { renderNotes } from "./notes";
import type { Level } from "./run-worker";
import { startRun } from "./runner";

/** The files of examples/; set by build.mjs. */
declare const EXAMPLES: { title: string; source: string }[];

const TYPING_PAUSE_MS = 250;
const examples = EXAMPLES;

const menu = byId<HTMLSelectElement>("examples");
const backend = byId<HTMLSelectElement>("backend");
const optimise = byId<HTMLInputElement>("optimise");
const stopButton = byId<HTMLButtonElement>("stop");
const output = byId("output");

const compile = startCompiler();
const editor = createEditor(byId("source"), { edited, run: runAsked });
const listings = {
  cps: createListing(byId("cps"), "CPS output"),
  generator: createListing(byId("generator"), "Generator output"),
};

let pause: number | undefined;
let scrolling = 0;
/** The run in progress: compiling, then in its worker. */
let current: { stop?: () => void } | undefined;

function program(): Program {
  return { source: editor.state.doc.toString(), backend: backend.value as Backend, optimise: optimise.checked };
}

function notify(text: string): void {
  Object.assign(byId("notice"), { textContent: text, hidden: text === "" });
}

function print(level: Level, text: string): void {
  output.append(element("div", level, text));
  // Once a frame, since scrolling lays the whole pane out.
  cancelAnimationFrame(scrolling);
  scrolling = requestAnimationFrame(() => (output.scrollTop = output.scrollHeight));
}

function show(compiled: Compiled): void {
  for (const name of ["cps", "generator"] as const) {
    const outcome = compiled[name];
    const failed = "problem" in outcome;
    if (!failed) setText(listings[name], outcome.listing);
    byId(name).parentElement!.classList.toggle("stale", failed);
    byId(`${name}-size`).textContent = failed ? "does not compile" : `${listings[name].state.doc.lines} lines`;
  }
  markProblem(editor, "problem" in compiled.chosen ? compiled.chosen.problem : undefined);
  byId("explain").replaceChildren(...renderNotes(compiled.chosen, (position) => reveal(editor, position)));
}

async function refresh(): Promise<Compiled> {
  clearTimeout(pause);
  const compiled = await compile(program());
  show(compiled);
  return compiled;
}

/** The address always holds the program, so that a reload loses nothing. */
async function save(): Promise<boolean> {
  try {
    history.replaceState(null, "", await toFragment(program()));
    return true;
  } catch (error) {
    notify((error as Error).message);
    return false;
  }
}

function edited(): void {
  const { source } = program();
  menu.value = examples.find((example) => example.source === source)?.title ?? "";
  clearTimeout(pause);
  pause = window.setTimeout(() => void Promise.all([refresh(), save()]), TYPING_PAUSE_MS);
}

function end(status: string): void {
  current?.stop?.();
  current = undefined;
  stopButton.disabled = true;
  byId("status").textContent = status;
}

async function run(): Promise<void> {
  end("running…");
  const mine: typeof current = (current = {});
  stopButton.disabled = false;
  output.replaceChildren();
  const { chosen } = await refresh();
  if (current !== mine) return;
  if ("problem" in chosen) {
    print("error", `Line ${chosen.problem.line}: ${chosen.problem.message}`);
    return end("does not compile");
  }
  mine.stop = startRun(chosen, (event) => {
    if ("ended" in event) end(`${event.ended} in ${Math.round(event.ms)} ms`);
    else print(event.level, event.text);
  });
}

async function runAsked(): Promise<void> {
  notify("");
  await Promise.all([save(), run()]);
}

async function share(): Promise<void> {
  if (!(await save())) return;
  try {
    await navigator.clipboard.writeText(location.href);
    byId("share").textContent = "Copied";
    setTimeout(() => (byId("share").textContent = "Copy link"), 1500);
  } catch {
    notify("The browser kept the clipboard closed. The link is in the address bar.");
  }
}

/** Whether the address held a program. */
async function openLink(): Promise<boolean> {
  const shared = await fromFragment(location.hash).catch((error: Error) => notify(error.message));
  if (!shared) return false;
  end("not run");
  backend.value = shared.backend;
  optimise.checked = shared.optimise;
  setText(editor, shared.source);
  output.replaceChildren();
  notify("This program came from the link and has not been run. Read it, then press Run.");
  await refresh();
  return true;
}

menu.append(...examples.map(({ title }) => new Option(title)));
menu.onchange = () => {
  setText(editor, examples.find(({ title }) => title === menu.value)!.source);
  reveal(editor, { line: 1, column: 0 });
  void runAsked();
};
backend.onchange = optimise.onchange = edited;
byId("run").onclick = runAsked;
byId("share").onclick = share;
stopButton.onclick = () => end("stopped");
for (const button of document.querySelectorAll<HTMLElement>(".widen")) {
  button.onclick = () => (button.ariaPressed = String(button.ariaPressed !== "true"));
}
window.onhashchange = openLink;

if (!(await openLink())) {
  setText(editor, examples[0].source);
  await run();
}
