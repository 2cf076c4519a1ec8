import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, Prec, Transaction } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { Position } from "@effc/compiler";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import type { Problem } from "./translate";

/** Marks a change that the page has made, and not the user. */
const LOAD = "load";

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--accent)" },
  { tag: [tags.string, tags.regexp], color: "var(--string)" },
  { tag: [tags.number, tags.bool, tags.null, tags.typeName], color: "var(--number)" },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], color: "var(--name)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
]);

const common = (label: string) => [
  javascript({ typescript: true }),
  syntaxHighlighting(colours),
  EditorView.contentAttributes.of({ "aria-label": label }),
];

const isEdit = (change: Transaction): boolean => change.docChanged && change.annotation(Transaction.userEvent) !== LOAD;

export function createEditor(parent: Element, actions: { edited(): void; run(): void }): EditorView {
  const run = () => (actions.run(), true);
  const extensions = [
    Prec.highest(keymap.of([{ key: "Mod-Enter", run }])),
    basicSetup,
    common("Source"),
    EditorView.lineWrapping,
    EditorView.updateListener.of((update) => update.transactions.some(isEdit) && actions.edited()),
  ];
  return new EditorView({ parent, extensions });
}

export function createListing(parent: Element, label: string): EditorView {
  return new EditorView({ parent, extensions: [common(label), EditorState.readOnly.of(true)] });
}

/** The view keeps its place. */
export function setText(view: EditorView, insert: string): void {
  const { scrollTop } = view.scrollDOM;
  view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
  view.scrollDOM.scrollTop = scrollTop;
}

/** Gives the editor a text, seen from its first line. Undo never goes back past one that `isFirst`. */
export function loadText(view: EditorView, insert: string, isFirst: boolean): void {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert },
    selection: { anchor: 0 },
    scrollIntoView: true,
    annotations: [Transaction.userEvent.of(LOAD), Transaction.addToHistory.of(!isFirst)],
  });
}

/** The text may have changed since the position was found. */
function offsetOf({ state: { doc } }: EditorView, { line, column }: Position): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column, to);
}

export function reveal(view: EditorView, position: Position): void {
  const anchor = offsetOf(view, position);
  view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
  view.focus();
}

export function markProblem(view: EditorView, problem: Problem | undefined): void {
  const mark = (each: Problem) => {
    const from = offsetOf(view, each);
    return { from, to: view.state.wordAt(from)?.to ?? from, severity: "error" as const, message: each.message };
  };
  view.dispatch(setDiagnostics(view.state, problem ? [mark(problem)] : []));
}
