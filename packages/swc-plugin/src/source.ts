import type * as SwcCore from "@swc/core";

export type Swc = typeof SwcCore;
export type Program = SwcCore.Program;
export type Language = "ts" | "tsx" | "js";

export interface Source {
  text: string;
  language: Language;
  /** The file's name, as SWC was given it. */
  name?: string;
  /** Whether `text` is the user's own file. */
  isOriginal: boolean;
}

/** The file that SWC parsed. */
interface Origin {
  realFilename?: string | null;
  source?: string;
}

function originOf(swc: Swc, program: Program): Origin {
  // From 1.15.24 on, a tree keeps it under a symbol that is not exported.
  const key = Object.getOwnPropertySymbols(program).find(({ description }) => description?.endsWith("SourceContext"));
  if (key) return Reflect.get(program, key);
  if (!program.span?.start || program.body.length === 0 || !sharesPositions(swc)) return {};
  // Before that, SWC kept every file that it had parsed, and a source map tells which one a span lies in.
  const probe = { ...program, body: [{ type: "DebuggerStatement", span: program.span }] } as Program;
  const { map } = swc.transformSync(probe, { swcrc: false, sourceMaps: true, inputSourceMap: false });
  const { sources, sourcesContent } = JSON.parse(map!);
  return { realFilename: /^(<.*>)?$/.test(sources[0] ?? "") ? null : sources[0], source: sourcesContent?.[0] };
}

const sharesPositions = (swc: Swc): boolean => swc.parseSync(";").span.start !== swc.parseSync(";").span.start;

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

/** The position that SWC gave to the first byte of `text` when it made `program` of it. */
export function startOf(swc: Swc, program: Program, text: string, language: Language): number {
  // A tree spans its tokens only, so a last token at a known place shows how far in the first one lies.
  const padded = `${text}\n;`;
  const { span } = parseAs(swc, padded, language, program.type);
  return program.span.start - (Buffer.byteLength(padded) - (span.end - span.start));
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
  const { realFilename, source } = originOf(swc, program);
  const name = realFilename ?? undefined;
  if (source !== undefined) {
    const { language, same } = languageOf(swc, source, program, name);
    if (same) return { text: source, language, name, isOriginal: true };
  }
  const text = swc.printSync(program, { jsc: { target: "esnext" } }).code;
  return { text, language: languageOf(swc, text, program, name).language, name, isOriginal: false };
}
