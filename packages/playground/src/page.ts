// Wires the page together. Editing only compiles; a program runs when the user asks, or picks an example.
import type { Backend } from "@effc/compiler";
import type { Compiled, Outcome } from "./compile-worker";
import { startCompiler } from "./compiler";
import { byId } from "./dom";
import { draftBeforeReload, keepDraft } from "./draft";
import { createEditor, createListing, loadText, markProblem, reveal, setText } from "./editor";
import { fromFragment, toFragment, type Program } from "./link";
import { renderNotes } from "./notes";
import { clearOutput, noteProgram, runProgram } from "./output";

/** Set by build.mjs. */
declare const EXAMPLES: { title: string; source: string }[];

const TYPING_PAUSE_MS = 250;
const examples = EXAMPLES;

const menu = byId<HTMLSelectElement>("examples");
const backend = byId<HTMLSelectElement>("backend");
const optimise = byId<HTMLInputElement>("optimise");

const compile = startCompiler();
const editor = createEditor(byId("source"), { edited, run: runAsked });
const listings = {
  cps: createListing(byId("cps"), "CPS output"),
  generator: createListing(byId("generator"), "Generator output"),
};

let pause: number | undefined;

function program(): Program {
  return { source: editor.state.doc.toString(), backend: backend.value as Backend, optimise: optimise.checked };
}

/** The listing that runs. `auto` is the CPS backend. */
const chosen = (): keyof Compiled => (backend.value === "generator" ? "generator" : "cps");

function notify(text: string): void {
  Object.assign(byId("notice"), { textContent: text, hidden: text === "" });
}

function show(compiled: Compiled): void {
  for (const name of ["cps", "generator"] as const) {
    const outcome = compiled[name];
    const failed = "problem" in outcome;
    if (!failed) setText(listings[name], outcome.listing);
    byId(name).parentElement!.classList.toggle("stale", failed);
    byId(`${name}-size`).textContent = failed ? "does not compile" : `${listings[name].state.doc.lines} lines`;
  }
  const outcome = compiled[chosen()];
  markProblem(editor, "problem" in outcome ? outcome.problem : undefined);
  byId("explain").replaceChildren(...renderNotes(outcome, (position) => reveal(editor, position)));
}

/** Compiles, and gives the outcome that would run. */
async function refresh(): Promise<Outcome> {
  const name = chosen();
  const compiled = await compile(program());
  show(compiled);
  return compiled[name];
}

/** Puts the program in the address. */
async function save(): Promise<boolean> {
  try {
    history.replaceState(null, "", await toFragment(program()));
    return true;
  } catch (error) {
    notify((error as Error).message);
    return false;
  }
}

/** What follows any change of the program at once. */
function changed(): void {
  const now = program();
  clearTimeout(pause);
  keepDraft(now);
  noteProgram(now);
  menu.value = examples.find(({ source }) => source === now.source)?.title ?? "";
  for (const name in listings) byId(name).parentElement!.classList.toggle("chosen", name === chosen());
}

function edited(): void {
  changed();
  pause = window.setTimeout(() => void Promise.all([refresh(), save()]), TYPING_PAUSE_MS);
}

function load(next: Program, isFirst = false): void {
  backend.value = next.backend;
  optimise.checked = next.optimise;
  loadText(editor, next.source, isFirst);
  changed();
  clearOutput();
}

const run = (): Promise<void> => runProgram(program(), refresh());

async function runAsked(): Promise<void> {
  notify("");
  clearTimeout(pause);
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
async function openLink(isFirst: boolean): Promise<boolean> {
  const link = await fromFragment(location.hash).catch((error: Error) => notify(error.message));
  if (!link) return false;
  load(link.program, isFirst);
  const unread = "This program came from the link and has not been run. Read it, then press Run.";
  notify([unread, ...link.warnings].join(" "));
  await refresh();
  return true;
}

async function start(): Promise<void> {
  const draft = draftBeforeReload();
  if (draft) {
    load(draft, true);
    // It may have come from a link, so only an example runs unasked.
    await Promise.all([save(), menu.value === "" ? refresh() : run()]);
  } else if (!(await openLink(true))) {
    load({ ...program(), source: examples[0].source }, true);
    await run();
  }
}

menu.append(...examples.map(({ title }) => new Option(title)));
menu.onchange = () => {
  load({ ...program(), source: examples.find(({ title }) => title === menu.value)!.source });
  void runAsked();
};
backend.onchange = optimise.onchange = edited;
byId("run").onclick = runAsked;
byId("share").onclick = share;
for (const button of document.querySelectorAll<HTMLElement>(".widen")) {
  button.onclick = () => (button.ariaPressed = String(button.ariaPressed !== "true"));
}
window.onhashchange = () => openLink(false);

await start();
