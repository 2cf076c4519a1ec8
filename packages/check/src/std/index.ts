// The checker never reads the implementation of effc/std, effc/otel or effc/react. It reads a model of each, as one
// more library.
import type TS from "typescript";
import { ts } from "../typescript";
import { MODEL, OTEL_MODEL, REACT_MODEL } from "./model";

const TEXTS = { "effc/std": MODEL, "effc/otel": OTEL_MODEL, "effc/react": REACT_MODEL };
type Entry = keyof typeof TEXTS;
const models: Partial<Record<Entry, TS.SourceFile>> = {};

export const hasModel = (specifier: string): specifier is Entry => Object.hasOwn(TEXTS, specifier);

export const modelOf = (entry: Entry): TS.SourceFile =>
  (models[entry] ??= ts.createSourceFile(`/${entry}/(model).js`, TEXTS[entry], ts.ScriptTarget.Latest, true));

/** It is no file that a user could open. */
export const isModel = (file: TS.SourceFile): boolean => Object.values(models).includes(file);
