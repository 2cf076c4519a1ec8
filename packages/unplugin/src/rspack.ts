import { checkConfig } from "@effc/project";
import type { Config } from "effc/config";
import { createRspackPlugin, type RspackCompiler } from "unplugin";
import { webpackLikePlugin } from "./webpack-like";

/** The Rspack plugin. */
export default function effc(options: Config = {}): { apply(compiler: object): void } {
  checkConfig(options, "effc/rspack");
  return {
    apply: (compiler: RspackCompiler) =>
      createRspackPlugin<void>(() => webpackLikePlugin(compiler, options))().apply(compiler),
  };
}
