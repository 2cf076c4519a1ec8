// The loader that the plugins for webpack and Rspack put behind all others, and before them.
import type { LoaderContext } from "webpack";
import type { PluginLoaderOptions } from "./webpack-like";

export default function effc(this: unknown, source: Uint8Array, map?: object | string, meta?: object): void {
  const context = this as LoaderContext<PluginLoaderOptions>;
  const inputMap = (typeof map === "string" ? JSON.parse(map) : map) ?? false;
  const result = context.getOptions().compile?.(context, new TextDecoder().decode(source), inputMap);
  if (result) context.callback(null, result.code, result.map as never);
  else context.callback(null, source as Buffer, map as never, meta as never);
}

// An asset passes through byte for byte.
effc.raw = true;
