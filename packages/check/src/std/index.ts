// The checker never reads the implementation of effc/std. It reads a model in its place, as one more library.
import type TS from "typescript";
import { ts } from "../typescript";
import { MODEL } from "./model";

let model: TS.SourceFile | undefined;

export const stdModel = (): TS.SourceFile =>
  (model ??= ts.createSourceFile("/effc/std/(model).js", MODEL, ts.ScriptTarget.Latest, true));

/** It is no file that a user could open. */
export const isModel = (file: TS.SourceFile): boolean => file === model;
