// The compiler's report, or its complaint, as rows that lead back to the source.
import type { FunctionNote, PerformNote, Position } from "@effc/compiler";
import type { Outcome } from "./compile-worker";
import { element } from "./dom";

interface Note extends Position {
  badge: string;
  subject?: string;
  text: string;
}

function aboutFunction({ line, column, name, form, why }: FunctionNote): Note {
  return { line, column, badge: form === "cps" ? "CPS" : form, subject: name, text: `because ${why}` };
}

function aboutPerform({ line, column, operation, handlers, lookup }: PerformNote): Note {
  const found = handlers.map(({ handle, lift, how }) => `handler at line ${handle.line}, lift ${lift}: ${how}`);
  const text = lookup === undefined ? found : [...found, `looked up at run time: ${lookup}`];
  const badge = handlers.length > 0 ? "resolved" : "look-up";
  return { line, column, badge, subject: `perform ${operation}`, text: text.join("\n") };
}

function notesOf(outcome: Outcome): Note[] {
  if ("problem" in outcome) return [{ ...outcome.problem, badge: "error", text: outcome.problem.message }];
  const { functions, performs } = outcome.report;
  const notes = [...functions.map(aboutFunction), ...performs.map(aboutPerform)];
  return notes.sort((a, b) => a.line - b.line || a.column - b.column);
}

export function renderNotes(outcome: Outcome, reveal: (position: Position) => void): HTMLElement[] {
  const rows = notesOf(outcome).map((note) => {
    const row = element(
      "button",
      "note",
      element("span", "line", `line ${note.line}`),
      element("span", `badge ${note.badge}`, note.badge),
      element("span", "", note.subject ? element("code", "", note.subject) : "", note.text),
    );
    row.onclick = () => reveal(note);
    return row;
  });
  return rows.length > 0 ? rows : [element("p", "hint", "This program has no function and no perform.")];
}
