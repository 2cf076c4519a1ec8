import { resolve } from "node:path";
import type * as Tools from "@effc/enclosure-tools";
import {
  checkConfig,
  includedPackages,
  isInside,
  load,
  loadProject,
  type Project,
  projectKey,
  withEnclosures,
} from "@effc/project";
import type { Config } from "effc/config";
import type { Environment, Plugin, ResolvedConfig, UserConfig } from "vite";
import { esbuildPlugin } from "./esbuild-plugin";
import { isLinked } from "./linking";
import { checkViteServer } from "./policies";
import { inputsOf, rollupHooks } from "./rollup-like";
import { V8Coverage, type Vitest } from "./vitest-coverage";

/** The entries that a config names, or else a build's page. With none, any of the project's files may be in the program. */
function entriesIn({ root = ".", build = {}, environments }: UserConfig, isBuild: boolean): string[] {
  const { ssr, lib, rollupOptions, rolldownOptions } = build;
  const input =
    typeof ssr === "string" ? ssr : ((rolldownOptions ?? rollupOptions)?.input ?? (lib ? lib.entry : undefined));
  return inputsOf(input ?? (isBuild && !environments ? "index.html" : undefined)).map((entry) => resolve(root, entry));
}

/** Vitest 3 takes a name here for a part of a path, and not for a glob. */
const asPattern = (name: string): string | RegExp =>
  name.endsWith("/*") ? new RegExp(`(^|/node_modules/)${name.slice(0, -1).replaceAll(".", "\\.")}`) : name;

/** Vite loads packages, and bundles workers, past its own plugins. These settings bring effc to them too. */
function settingsFor(project: Project, usesRolldown: boolean): UserConfig {
  // Vite keys its pre-bundled packages on the names of the plugins, and not on their options.
  const name = `effc-${projectKey(project)}`;
  const prebundler = usesRolldown
    ? { rolldownOptions: { plugins: [{ name, transform: rollupHooks({ project: () => project }).transform }] } }
    : { esbuildOptions: { plugins: [esbuildPlugin(name, project)] } };
  const helpers = [
    "effc",
    "effc/runtime/v1",
    "effc/runtime/v2",
    ...(project.enclosures ? ["effc/enclosure", "effc/enclosure/v1"] : []),
  ];
  return {
    // A package of the same workspace gets our helpers even if it does not depend on effc.
    resolve: { dedupe: ["effc"] },
    // Only compiled code imports the helpers, so Vite's scan would find them late and reload the page.
    optimizeDeps: { include: helpers, ...((project.config.include || project.enclosures) && prebundler) },
    // A package that stayed outside the bundle would have none of the enclosures' checks.
    ssr: { noExternal: project.enclosures ? true : includedPackages(project).map(asPattern) },
    worker: { plugins: () => [vitePlugin(() => project)] },
  } as UserConfig;
}

/** Vite's own last steps, which rewrite imports for the browser, and so must see those that effc adds. */
const AFTER_US = /^(vite|native|builtin):(vite-)?(build-import-analysis|import-analysis(-build)?)$/;

/** Moves `plugin` behind every other, wherever the user or a framework has listed it. */
function runLast(plugin: Plugin, plugins: Plugin[]): void {
  const at = plugins.indexOf(plugin);
  const end = plugins.findIndex(({ name }, index) => index > at && AFTER_US.test(name));
  if (at >= 0 && end >= 0) plugins.splice(end - 1, 0, ...plugins.splice(at, 1));
}

function vitePlugin(project: () => Project): Plugin {
  let resolved: ResolvedConfig;
  const coverage = new V8Coverage();
  const hooksFor = (settings: () => Pick<ResolvedConfig, "build">) =>
    rollupHooks({
      project,
      coverage,
      isDone: (id) => isInside(resolved.cacheDir, id),
      isBuild: () => resolved.command === "build",
      linking() {
        const { build } = settings();
        if (resolved.command !== "build" || build.watch || !isLinked(project(), resolved.isProduction))
          return undefined;
        if (resolved.isWorker) return "none";
        return build.lib ? "library" : "application";
      },
    });
  const plugin = {
    ...hooksFor(() => resolved),
    name: "effc",
    enforce: "post",
    // From Vite 6 on, one plugin may serve several builds at a time.
    applyToEnvironment: ({ config }: Environment) => ({ name: "effc", ...hooksFor(() => config) }),
    configureVitest: ({ vitest }: { vitest: Vitest }) => coverage.attachTo(vitest),
    configResolved(config: ResolvedConfig) {
      resolved = config;
      checkViteServer(project(), config);
      runLast(plugin, config.plugins as Plugin[]);
      // Vite restarts when one of these changes.
      const { configFile } = project();
      if (configFile && !config.isWorker) config.configFileDependencies.push(configFile);
    },
  } as object as Plugin;
  return plugin;
}

/** The Vite plugin, for the dev server, builds, SSR and Vitest. */
export default function effc(options: Config = {}): { name: string } {
  checkConfig(options, "effc/vite");
  let project: Project;
  const plugin = vitePlugin(() => project);
  plugin.config = {
    // Vitest reads these settings in its own hook.
    order: "pre",
    handler(config, { command }) {
      project = withEnclosures(loadProject(config.root ?? ".", options), entriesIn(config, command === "build"), true);
      const settings = settingsFor(project, "rolldownVersion" in (this?.meta ?? {}));
      if (project.enclosures) project = load<typeof Tools>("./enclosure-tools.cjs").prepareVitest(config, project);
      return settings;
    },
  };
  return plugin;
}
