import { parse, type ParserPlugin } from "@babel/parser";
import type * as t from "@babel/types";
import type { Position } from "@effc/compiler";
import { badEncoding, decode, type Decoded } from "./decode";
import { SourceError } from "./errors";
import type { ParseOptions } from "./options";
import { survey, type Survey } from "./survey";

export interface Parsed extends Decoded {
  file: t.File;
  survey: Survey;
}

type ParseError = SyntaxError & { loc: Position; pos: number; reasonCode: string };
const isParseError = (error: unknown): error is ParseError => (error as ParseError)?.reasonCode !== undefined;

export const isTypeScript = (filename: string): boolean => /\.([cm]?ts|tsx)$/.test(filename);

/** `import source` and `import defer`. */
export const IMPORT_PHASES: ParserPlugin[] = ["sourcePhaseImports", "deferredImportEvaluation"];

export function parseAs(sourceType: "module" | "script", text: string, { filename, dialect }: ParseOptions): t.File {
  const plugins: ParserPlugin[] = ["decoratorAutoAccessors", "explicitResourceManagement", "deprecatedImportAssert"];
  plugins.push(...IMPORT_PHASES);
  if (isTypeScript(filename)) plugins.push("typescript");
  if (!/\.[cm]?ts$/.test(filename)) plugins.push("jsx");
  // CommonJS is the body of a function.
  const inFunction = sourceType === "script";
  const options = { sourceType, allowReturnOutsideFunction: inFunction, allowNewTargetOutsideFunction: inFunction };
  const withDecorators = (kind: ParserPlugin) => parse(text, { ...options, plugins: [...plugins, kind] });
  try {
    return withDecorators(dialect?.experimentalDecorators ? "decorators-legacy" : "decorators");
  } catch (error) {
    // The host may know of a tsconfig.json that effc does not.
    if (!isParseError(error) || error.reasonCode !== "UnsupportedParameterDecorator") throw error;
    return withDecorators("decorators-legacy");
  }
}

/** As Node does: a script unless only a module can have this syntax. If neither parses, the further error is meant. */
function parseEither(text: string, options: ParseOptions): t.File {
  try {
    const file = parseAs("script", text, options);
    // The parser lets TypeScript's own imports and exports into a script.
    if (!file.program.body.some(({ type }) => /^(TS)?(Import|Export)/.test(type))) return file;
  } catch (asScript) {
    if (!isParseError(asScript)) throw asScript;
    try {
      return parseAs("module", text, options);
    } catch (asModule) {
      throw isParseError(asModule) && asModule.pos < asScript.pos ? asScript : asModule;
    }
  }
  return parseAs("module", text, options);
}

/** `a < b > (c)` means something else in TypeScript, so code that has been lowered is first read as JavaScript. */
function parseWhatIsLeft(parseBy: (options: ParseOptions) => t.File, options: ParseOptions): t.File {
  try {
    if (options.isLowered && isTypeScript(options.filename)) return parseBy({ filename: `${options.filename}.js` });
  } catch (error) {
    if (!isParseError(error)) throw error;
  }
  return parseBy(options);
}

function positionAt(text: string, index: number): Position {
  const lines = text.slice(0, index).split(/\r\n|[\n\r\u2028\u2029]/);
  return { line: lines.length, column: lines.at(-1)!.length };
}

/** A legacy code page does no harm in a comment. Anywhere else, its meaning would be a guess. */
function refuseDamage(text: string, comments: t.Comment[], filename: string): void {
  let next = 0;
  for (const { index } of text.matchAll(/\uFFFD/g)) {
    while (next < comments.length && comments[next].end! <= index) next++;
    if (next === comments.length || index < comments[next].start!) throw notUnicode(text, index, filename);
  }
}

function notUnicode(text: string, index: number, filename: string): SourceError {
  const problem = badEncoding("This byte is not UTF-8; the file may be in a legacy code page such as Windows-1252.");
  return new SourceError({ ...problem, position: positionAt(text, index) }, filename, text);
}

export function parseSource(source: string | Uint8Array, options: ParseOptions): Parsed {
  const { filename } = options;
  const decoded = decode(source, filename);
  // The parser takes the mark for a space, and so would miss a shebang behind it.
  const text = decoded.text.replace(/^\uFEFF/, "");
  const sourceType = options.sourceType ?? (/\.m[jt]s$/.test(filename) ? "module" : undefined);
  let file: t.File;
  try {
    file = parseWhatIsLeft(
      (given) => (sourceType ? parseAs(sourceType, text, given) : parseEither(text, given)),
      options,
    );
  } catch (error) {
    if (!isParseError(error)) throw error;
    if (decoded.damaged && text[error.pos] === "\uFFFD") throw notUnicode(text, error.pos, filename);
    const reason = error.message.replace(/ \(\d+:\d+\)$/, "");
    const position = { line: error.loc.line, column: error.loc.column };
    throw new SourceError({ code: "EFFC_SYNTAX", reason, position }, filename, text);
  }
  if (decoded.damaged) refuseDamage(text, file.comments ?? [], filename);

  const found = survey(file, filename, text);
  if (!sourceType && options.unmarked === "module" && !found.usesCommonJs && !/\.c[jt]s$/.test(filename)) {
    file.program.sourceType = "module";
  }
  return { ...decoded, file, survey: found };
}
