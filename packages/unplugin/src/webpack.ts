import { checkConfig } from "@effc/project";
import type { Config } from "effc/config";
import { createWebpackPlugin, type WebpackCompiler } from "unplugin";
import { webpackLikePlugin } from "./webpack-like";

/** The webpack plugin. */
export default function effc(options: Config = {}): { apply(compiler: object): void } {
  checkConfig(options, "effc/webpack");
  return {
    apply: (compiler: WebpackCompiler) =>
      createWebpackPlugin<void>(() => webpackLikePlugin(compiler, options))().apply(compiler),
  };
}
