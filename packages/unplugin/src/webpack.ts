import { checkConfig } from "@effc/project";
import type { Config } from "effc/config";
import type { Compiler } from "webpack";
import { applyTo } from "./webpack-like";

/** The webpack plugin. */
export default function effc(options: Config = {}): { apply(compiler: object): void } {
  checkConfig(options, "effc/webpack");
  return { apply: (compiler) => applyTo(compiler as Compiler, options) };
}
