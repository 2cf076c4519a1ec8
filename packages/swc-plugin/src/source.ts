import type * as SwcCore from "@swc/core";

export type Swc = typeof SwcCore;
export type Program = SwcCore.Program;
export type Language = "ts" | "tsx" | "js";

export interface Source {
  text: string;
  language: Language;
  path?: string;
  /** The position that SWC gives to the first byte of `text`, if `text` is the user's own file. */
  start?: number;
}

/** What `@swc/core` keeps on a tree that it parsed, under a symbol that it does not export. */
interface Context {
  realFilename: string | null;
  source: string;
  startPos: number;
}

export function contextOf(program: Program): Context | undefined {
  const key = Object.getOwnPropertySymbols(program).find(({ description }) => description?.endsWith("SourceContext"));
  return key && Reflect.get(program, key);
}

export function parseAs(swc: Swc, text: string, language: Language, type: Program["type"]): Program {
  const syntax =
    language === "js"
      ? {
          syntax: "ecmascript",
          jsx: true,
          autoAccessors: true,
          explicitResourceManagement: true,
          importAttributes: true,
        }
      : { syntax: "typescript", tsx: language === "tsx" };
  const options = { ...syntax, decorators: true, target: "esnext", isModule: type === "Module" };
  return swc.parseSync(text, options as SwcCore.ParseOptions);
}

const shapeOf = (program: Program): string =>
  JSON.stringify(program, (key, value) => (key === "span" || key === "ctxt" ? undefined : value));

/** SWC does not tell a plugin how it parsed. The language is the one in which `text` gives the same tree. */
function languageOf(swc: Swc, text: string, program: Program, path: string | undefined) {
  const likely = /\.[cm]?ts$/.test(path ?? "") ? "ts" : path?.endsWith(".tsx") ? "tsx" : "js";
  const shape = shapeOf(program);
  let parses: Language | undefined;
  for (const language of new Set<Language>([likely, "ts", "tsx", "js"])) {
    try {
      if (shapeOf(parseAs(swc, text, language, program.type)) === shape) return { language, same: true };
      parses ??= language;
    } catch {
      // It is another of the languages.
    }
  }
  return { language: parses ?? likely, same: false };
}

/** The text of a program: the user's own, unless an earlier plugin has changed the tree or SWC did not keep it. */
export function readProgram(swc: Swc, program: Program): Source {
  const context = contextOf(program);
  const path = context?.realFilename ?? undefined;
  if (context) {
    const { language, same } = languageOf(swc, context.source, program, path);
    if (same) return { text: context.source, language, path, start: context.startPos };
  }
  const text = swc.printSync(program, { jsc: { target: "esnext" } }).code;
  return { text, language: languageOf(swc, text, program, path).language, path };
}
