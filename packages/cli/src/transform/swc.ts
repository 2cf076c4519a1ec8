// `--frontend swc`: effc's steps are the same, and SWC, not Babel, removes what Node cannot run.
import { dirname, resolve } from "node:path";
import type * as Swc from "@swc/core";
import { isTypeScript, SourceError, transform, type TransformOptions, type TransformResult } from "@effc/driver";
import { loadPeer, tsconfigFor } from "@effc/project";

function languageOptions(filename: string): Swc.JscConfig {
  const { dialect } = tsconfigFor(filename);
  const { jsxFactory: pragma, jsxFragmentFactory: pragmaFrag, jsxImportSource: importSource } = dialect;
  const classic = dialect.jsx === "react" || (pragma && !importSource);
  return {
    parser: isTypeScript(filename)
      ? { syntax: "typescript", tsx: filename.endsWith("x"), decorators: true }
      : { syntax: "ecmascript", jsx: true, decorators: true, autoAccessors: true, explicitResourceManagement: true },
    transform: {
      ...(dialect.experimentalDecorators ? { legacyDecorator: true } : { decoratorVersion: "2023-11" as never }),
      decoratorMetadata: dialect.emitDecoratorMetadata,
      useDefineForClassFields: dialect.useDefineForClassFields,
      verbatimModuleSyntax: dialect.verbatimModuleSyntax,
      react: classic ? { runtime: "classic", pragma, pragmaFrag } : { runtime: "automatic", importSource },
    },
    target: "es2023",
    keepClassNames: true,
    experimental: { keepImportAttributes: true },
  };
}

export function transformWithSwc(source: Uint8Array, options: TransformOptions): TransformResult {
  const filename = resolve(options.filename);
  const swc = loadPeer<typeof Swc>("@swc/core", dirname(filename), "--frontend swc");
  const compiled = transform(source, { ...options, lower: false, ownsJsx: true });
  if (!compiled.unlowered) return compiled;
  try {
    const { code, map } = swc.transformSync(compiled.code, {
      filename,
      swcrc: false,
      configFile: false,
      isModule: "unknown",
      jsc: languageOptions(filename),
      module: compiled.format === "commonjs" ? { type: "commonjs", ignoreDynamic: true } : undefined,
      sourceMaps: options.sourceMaps,
      inputSourceMap: compiled.map ? JSON.stringify(compiled.map) : false,
    });
    return { ...compiled, code, map: map ? JSON.parse(map) : null, changed: true };
  } catch (error) {
    const reason = `SWC cannot lower this file:\n${(error as Error).message ?? error}`;
    throw new SourceError({ code: "EFFC_UNSUPPORTED", reason, wayOut: "Leave out --frontend swc." }, options.filename);
  }
}
