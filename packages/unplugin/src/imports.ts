// The specifiers that a module loads, found without a parser wherever that is possible.
import type * as Lexer from "es-module-lexer";
import { load } from "@effc/project";
import { driver, type Options } from "./module";

export interface Import {
  specifier: string;
  kind: "import-statement" | "dynamic-import" | "require-call";
}

function byParser(code: string, options: Options): Import[] {
  return driver()
    .parseFile(code, options)
    .survey.imports.flatMap(({ source: { value: specifier }, node }): Import[] => {
      const { importKind, exportKind, callee } = node as {
        importKind?: string;
        exportKind?: string;
        callee?: { type: string };
      };
      if (importKind === "type" || exportKind === "type") return [];
      return [
        {
          specifier,
          kind: !callee ? "import-statement" : callee.type === "Import" ? "dynamic-import" : "require-call",
        },
      ];
    });
}

export async function importsOf(code: string, options: Options): Promise<Import[]> {
  if (!options.isLowered || /\brequire\s*\(/.test(code)) return byParser(code, options);
  const { init, parse } = load<typeof Lexer>("es-module-lexer");
  await init;
  try {
    return parse(code)[0].flatMap(({ n: specifier, d: dynamic }): Import[] =>
      specifier === undefined ? [] : [{ specifier, kind: dynamic < 0 ? "import-statement" : "dynamic-import" }],
    );
  } catch {
    return byParser(code, options); // It has JSX, or an error that the parser will put in words.
  }
}
