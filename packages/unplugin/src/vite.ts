import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { prepareVitest } from "@effc/enclosure-tools";
import { checkConfig, includedPackages, isFile, loadProject, type Project, withEnclosures } from "@effc/project";
import type { Config } from "effc/config";
import { createRollupPlugin, createVitePlugin } from "unplugin";
import type { ResolvedConfig, UserConfig } from "vite";
import { esbuildPlugin } from "./esbuild-plugin";
import { createPlugin, inputsOf, nameFor, type Build } from "./plugin";

/** The scripts of a page. One that is written in the page stands as the page itself, which stops pruning. */
function scriptsOf(entry: string, root: string): string[] {
  const page = resolve(root, entry);
  if (!page.endsWith(".html") || !isFile(page)) return [entry];
  const tags = readFileSync(page, "utf8").match(/<script\b[^>]*\btype=["']?module[^>]*>/gi) ?? [];
  const sources = tags.map((tag) => /\ssrc=(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i.exec(tag)?.slice(1).find(Boolean));
  return sources.map((source) => (source ? join(source.startsWith("/") ? root : dirname(page), source) : page));
}

/** The entries that a config names. With none, as for a page, any of the project's files may be in the program. */
function entriesIn({ root = ".", build = {} }: UserConfig): string[] {
  const { ssr, lib, rollupOptions, rolldownOptions } = build;
  const input =
    typeof ssr === "string" ? ssr : ((rolldownOptions ?? rollupOptions)?.input ?? (lib ? lib.entry : undefined));
  return inputsOf(input).map((entry) => resolve(root, entry));
}

/** The plugin for builds that see only a part of the program. */
const unpruned = (project: Project) =>
  createRollupPlugin<void, false>(() => ({
    ...createPlugin({ project: () => project, build: () => undefined, unmarked: "module" }, nameFor(project)),
  }))() as { name: string };

/** Vite loads packages, and bundles workers, past its own plugins. These settings bring effc to them too. */
function settingsFor(project: Project, usesRolldown: boolean): UserConfig {
  const packages = includedPackages(project);
  const prebundler = usesRolldown
    ? { rolldownOptions: { plugins: [unpruned(project)] } }
    : { esbuildOptions: { plugins: [esbuildPlugin(project, {}, undefined, nameFor(project))] } };
  const helpers = [
    "effc",
    "effc/runtime/v1",
    "effc/runtime/v2",
    ...(project.enclosures ? ["effc/enclosure", "effc/enclosure/v1"] : []),
  ];
  return {
    // Only compiled code imports the helpers, so Vite's scan would find them late and reload the page.
    optimizeDeps: { include: helpers, ...((project.config.include || project.enclosures) && prebundler) },
    // A package that stayed outside the bundle would have none of the enclosures' checks.
    ssr: { noExternal: project.enclosures ? true : packages },
    worker: { plugins: () => [{ ...unpruned(project), enforce: "pre" }] },
  } as UserConfig;
}

/** The Vite plugin, for the dev server, builds, SSR and Vitest. */
export default function effc(options: Config = {}): { name: string } {
  checkConfig(options, "effc/vite");
  let project: Project;
  let resolved: ResolvedConfig;
  let build: Build | undefined;
  return createVitePlugin<void, false>(() => ({
    ...createPlugin({ project: () => project, build: () => build, unmarked: "module" }),
    vite: {
      config(config) {
        project = withEnclosures(loadProject(config.root ?? ".", options), entriesIn(config), true);
        const settings = settingsFor(project, "rolldownVersion" in (this?.meta ?? {}));
        project = prepareVitest(config, project);
        return settings;
      },
      configResolved(config) {
        resolved = config;
        // Vite restarts when one of these changes.
        if (project.configFile) config.configFileDependencies.push(project.configFile);
      },
      buildStart({ input }) {
        const { root, command, isProduction: production, build: settings } = resolved;
        if (command !== "build" || settings.watch || settings.lib) return;
        build = { entries: inputsOf(input).flatMap((entry) => scriptsOf(entry, root)), root, production };
      },
    },
  }))() as { name: string };
}
