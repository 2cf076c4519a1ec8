// The checker never reads the implementation of effc/std or effc/otel. It reads a model, as one more library.
import type TS from "typescript";
import { ts } from "../typescript";
import { MODEL, OTEL_MODEL } from "./model";

const TEXTS = { "effc/std": MODEL, "effc/otel": OTEL_MODEL };
const models: Partial<Record<keyof typeof TEXTS, TS.SourceFile>> = {};

export const modelOf = (entry: keyof typeof TEXTS): TS.SourceFile =>
  (models[entry] ??= ts.createSourceFile(`/${entry}/(model).js`, TEXTS[entry], ts.ScriptTarget.Latest, true));

/** It is no file that a user could open. */
export const isModel = (file: TS.SourceFile): boolean => file === models["effc/std"] || file === models["effc/otel"];
