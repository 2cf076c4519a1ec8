// The driver for a page, which has no file system. Its bundler must put `browser-project.ts` in the place of
// `@effc/project`, and supply Node's `path` and `assert`, which Babel asks for.
import { SourceError } from "./errors";
import { isStackOverflow, tooDeepForHost } from "./limits";
import { lower, loweringPlugins } from "./lower";
import type { TransformOptions, TransformResult } from "./options";
import { parseSource } from "./parse";
import { print } from "./print";
import { renew } from "./renew";
import { runSteps } from "./steps";

export { SourceError } from "./errors";

type Options = Pick<TransformOptions, "backend" | "optimise">;

const FILE = { filename: "/program.ts", sourceType: "module", sourceMaps: true } as const;

/** Compiles a TypeScript module that has no tsconfig.json, by the driver's own steps. */
export function transform(source: string, options: Options): Pick<TransformResult, "code" | "map" | "report"> {
  const { filename } = FILE;
  try {
    const parsed = parseSource(source, FILE);
    const { file, text, survey } = parsed;
    const { changed, report } = runSteps(file, text, survey, { ...options, filename }, { dialect: {}, ownsJsx: true });
    if (changed) renew(file.program);
    // Browsers know the newer regular expressions, and lowering them takes large tables.
    const features = new Set([...survey.features].filter((feature) => feature !== "regexps"));
    lower(parsed, filename, loweringPlugins({ filename, features, dialect: {}, commonjs: false }));
    return { ...print(parsed, FILE), report };
  } catch (error) {
    throw isStackOverflow(error) ? new SourceError(tooDeepForHost, filename) : error;
  }
}
