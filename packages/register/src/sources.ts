// What the hooks for `import` and for `require` share.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { extname } from "node:path";
import type * as Driver from "@effc/driver";
import { declaredFormat, fileOptions, hasSteps, isSource, load, needsLowering } from "@effc/project";
import { resolveSource, sourceOfTarget, tsconfigFor, type Format, type Project } from "@effc/project";
import { openCache } from "./cache";

export interface Compiled {
  /** `undefined` when the file runs as it is. */
  code?: string;
  format?: Format;
}

export interface Sources {
  /** Whether Node cannot be left to load this file by itself. */
  needs(file: string): boolean;
  compile(file: string, commonjs: Driver.TransformOptions["commonjs"]): Compiled;
}

export function openSources(project: Project): Sources {
  const cache = openCache(project.root);
  // `require` runs a file of any other extension as a script, and a package must not get round its policy by that.
  const mayBeScript = (file: string) => !!project.enclosures && !/\.(json|node|wasm)$/.test(file);
  return {
    needs: (file) =>
      (isSource(file) || extname(file) === "" || mayBeScript(file)) &&
      (needsLowering(file) || hasSteps(fileOptions(project, file))),
    compile(file, commonjs) {
      const source = readFileSync(file);
      const { dialect, emitsCommonJs } = tsconfigFor(file);
      // Bun goes by a file's syntax, whatever tsconfig.json says.
      const prefersCommonJs = emitsCommonJs && !process.versions.bun;
      const options = { ...fileOptions(project, file), commonjs, prefersCommonJs, sourceMaps: true };
      const surroundings = JSON.stringify([declaredFormat(file), dialect]);
      return cache(JSON.stringify(options), [surroundings, source], () => {
        // A run that finds every file in the cache never loads the compiler.
        const { transform, withInlineMap } = load<typeof Driver>("./driver.cjs");
        const result = transform(source, options);
        return { code: result.changed ? withInlineMap(result) : undefined, format: result.format };
      });
    },
  };
}

/** The source behind `target`, which is where Node took `specifier`, if that is one of a package's `#imports`. */
export const findImported = (specifier: string, target: string | undefined, importer: string | null | undefined) =>
  specifier.startsWith("#") && target && importer && !/[\\/]node_modules[\\/]/.test(target)
    ? sourceOfTarget(target, importer)
    : undefined;

/** The project's file that `specifier` means, where Node alone might not find it. */
export const findSource = (specifier: string, importer: string | null | undefined): string | undefined =>
  importer && !isBuiltin(specifier) ? resolveSource(specifier, importer) : undefined;
