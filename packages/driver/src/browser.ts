// The driver for a page: no file system and no Node API. Sucrase removes types and what is left of JSX,
// line for line.
import { transform as strip } from "sucrase";
import { SourceError } from "./errors";
import { isStackOverflow, tooDeepForHost } from "./limits";
import type { TransformOptions, TransformResult } from "./options";
import { isTypeScript, parseSource } from "./parse";
import { print } from "./print";
import { runSteps } from "./steps";

export { SourceError } from "./errors";
export { formatReport } from "./explain";

type Result = Pick<TransformResult, "code" | "map" | "changed" | "report">;

/** As the driver's own, but decorators and `using` are left to the browser. */
export function transform(source: string, options: TransformOptions): Result {
  const { filename } = options;
  try {
    const parsed = parseSource(source, options);
    const host = { dialect: options.dialect ?? {}, ownsJsx: options.lower !== false };
    const { changed, report } = runSteps(parsed.file, source, parsed.survey, options, host);
    const { code, map } = changed ? print(parsed, options) : { code: source, map: null };
    const transforms = [
      ...(isTypeScript(filename) ? (["typescript"] as const) : []),
      ...(parsed.survey.features.has("jsx") ? (["jsx"] as const) : []),
      ...(options.commonjs ? (["imports"] as const) : []),
    ];
    if (options.lower === false || transforms.length === 0) return { code, map, changed, report };
    const stripped = strip(code, { transforms, disableESTransforms: true, jsxRuntime: "automatic", production: true });
    return { code: stripped.code, map, changed: true, report };
  } catch (error) {
    throw isStackOverflow(error) ? new SourceError(tooDeepForHost, filename) : error;
  }
}
