import { join } from "node:path";
import type * as Babel from "@babel/core";
import { isStackOverflow, renew, runSteps, SourceError, survey, tooDeepForHost } from "@effc/driver";
import { fileOptions, hasSteps, type Project, tsconfigFor } from "@effc/project";
import { instrumentFirst } from "./coverage";
import { replaceStaticBlocks } from "./static-blocks";

/** With `ownsJsx`, the plugins that follow lower JSX as tsconfig.json says. */
export function pluginFor(project: Project, ownsJsx = false): Babel.PluginObj {
  return {
    name: "effc",
    // Every plugin's `pre` runs before any plugin's visitor, so effc sees the user's code wherever it is listed.
    pre(file: Babel.BabelFile) {
      const { filename } = file.opts;
      const settings = fileOptions(project, filename ?? join(project.root, "unknown"));
      // `include` and `exclude` cannot speak of a text that has no name.
      if (!filename) settings.compile = true;
      if (!hasSteps(settings)) return;
      try {
        const found = survey(file.ast, settings.filename, file.code);
        const finishCoverage = instrumentFirst(file);
        const dialect = found.features.has("jsx") ? tsconfigFor(settings.filename).dialect : {};
        if (runSteps(file.ast, file.code, found, settings, { dialect, ownsJsx }).changed) {
          replaceStaticBlocks(file);
          renew(file.ast.program);
          file.scope.crawl();
        }
        finishCoverage?.();
      } catch (caught) {
        const error = isStackOverflow(caught) ? new SourceError(tooDeepForHost, settings.filename) : caught;
        // Babel puts the file's whole path in front.
        if (error instanceof SourceError) error.message = error.describe(() => "effc");
        throw error;
      }
    },
    visitor: {},
  };
}
