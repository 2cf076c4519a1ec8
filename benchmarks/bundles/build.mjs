// One production build of the current folder into dist/. The arguments are the bundler, and `effc` to use the plugin.
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";

const [host, withEffc] = process.argv.slice(2);
const plugins = withEffc ? [(await import(`effc/${host}`)).default()] : [];

if (host === "vite") {
  await (
    await import("vite")
  ).build({ configFile: false, logLevel: "warn", plugins, build: { rolldownOptions: { input: "main.js" } } });
} else if (host === "esbuild") {
  const options = { entryPoints: ["main.js"], outdir: "dist", format: "esm", plugins };
  const { build, stop } = await import("esbuild");
  await build({ ...options, bundle: true, splitting: true, minify: true });
  // The time of esbuild's own process counts only if this one sees it end.
  await stop();
  await setTimeout(100);
} else {
  const { default: webpack } = await import("webpack");
  webpack({ mode: "production", entry: resolve("main.js"), plugins, performance: false }, (error, stats) => {
    if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString("errors-warnings"));
  });
}
