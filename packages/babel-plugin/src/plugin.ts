import { join } from "node:path";
import type * as Babel from "@babel/core";
import * as t from "@babel/types";
import { isStackOverflow, renew, runSteps, SourceError, survey, tooDeepForHost } from "@effc/driver";
import { type FileOptions, fileOptions, hasSteps, type Project, tsconfigFor, UsageError } from "@effc/project";
import { hideCoverageTable, keepRaised, requireRuntime, specifiersFor, unmockRuntime } from "./head";
import { compileBeforeLowering, LAST, type LoadedPlugin } from "./order";
import { replaceStaticBlocks } from "./static-blocks";

function refresh(file: Babel.BabelFile): void {
  renew(file.ast.program);
  file.scope.crawl();
}

function compileFile(babel: typeof Babel, file: Babel.BabelFile, settings: FileOptions, raised: number): void {
  const { program } = file.ast;
  const found = survey(file.ast, settings.filename, file.code);
  const dialect = found.features.has("jsx") ? tsconfigFor(settings.filename).dialect : {};
  const lowersImports = (file.opts.plugins as LoadedPlugin[]).some(({ key }) => key === "transform-modules-commonjs");
  const isCommonJs = lowersImports || program.sourceType === "script";
  const inJest = file.opts.caller?.name === "babel-jest" ? specifiersFor(settings.filename) : undefined;

  // Another plugin may have put one node in two places, or made a declaration that has no position to be known by.
  renew(program);
  for (const node of program.body)
    if (t.isExportNamedDeclaration(node) && node.declaration) node.declaration.start ??= 0;
  const restorers = [hideCoverageTable(program), keepRaised(program, lowersImports ? raised : 0)];
  const options = { ...settings, runtime: inJest?.runtime };
  const { changed } = runSteps(file.ast, file.code, found, options, { dialect, ownsJsx: false });
  for (const restore of restorers) restore();
  if (changed) replaceStaticBlocks(file);
  refresh(file);

  if (!changed || !isCommonJs || !(inJest || raised > 0)) return;
  requireRuntime(file, inJest?.runtime);
  if (inJest) unmockRuntime(babel, program, inJest);
  refresh(file);
}

export function pluginFor(babel: typeof Babel, project: Project): Babel.PluginObj {
  function settingsOf({ filename }: Babel.TransformOptions): FileOptions {
    const settings = fileOptions(project, filename ?? join(project.root, "unknown"));
    // `include` and `exclude` cannot speak of a text that has no name.
    return filename ? settings : { ...settings, compile: true };
  }
  return {
    name: "effc",
    manipulateOptions(options: Babel.TransformOptions) {
      const settings = settingsOf(options);
      if (!hasSteps(settings)) return;
      compileBeforeLowering(babel, options.plugins as LoadedPlugin[], (file, raised) => {
        try {
          compileFile(babel, file, settings, raised);
        } catch (caught) {
          const error = isStackOverflow(caught) ? new SourceError(tooDeepForHost, settings.filename) : caught;
          // Babel puts the file's whole path in front.
          if (error instanceof SourceError) error.message = error.describe(() => "effc");
          throw error;
        }
      });
    },
    post(file) {
      if (LAST in file || !hasSteps(settingsOf(file.opts))) return;
      throw new UsageError(`effc/babel cannot take its turn in Babel ${babel.version}. Run \`effc transform\` first.`);
    },
    visitor: {},
  };
}
