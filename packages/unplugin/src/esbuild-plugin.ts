import { extname } from "node:path";
import type { Project } from "@effc/project";
import type { BuildOptions, Loader, Plugin } from "esbuild";
import { createEsbuildPlugin } from "unplugin";
import { createPlugin, type Build } from "./plugin";

export function esbuildPlugin(project: Project, { loader }: BuildOptions, build?: Build, name?: string): Plugin {
  const loaderOf = (_code: string, id: string) =>
    loader?.[extname(id)] ?? (extname(id).replace(/^\.[cm]?/, "") as Loader);
  return createEsbuildPlugin<void>(() => ({
    ...createPlugin({ project: () => project, build: () => build, unmarked: "script" }, name),
    esbuild: { onLoadFilter: /\.([cm]?[jt]s|[jt]sx)$/, loader: loaderOf },
  }))();
}
