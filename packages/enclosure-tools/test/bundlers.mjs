// Bundles a program for Node with each bundler, as `<out>/main.mjs`. `external` lists packages that are left to Node.
import { resolve } from "node:path";

const REQUIRE =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';
const FILES = { format: "es", entryFileNames: "main.mjs", chunkFileNames: "[name]-[hash].mjs" };

const pluginFor = async (bundler, options) => (await import(`effc/${bundler}`)).default(options);

async function webpackLike(compile, plugin, { entry, out, external = [] }) {
  const config = { mode: "development", devtool: false, target: "node20", entry: resolve(entry), plugins: [plugin] };
  const output = { module: true, path: resolve(out), filename: "main.mjs" };
  const stats = await new Promise((done, fail) => {
    const settings = { ...config, output, externals: external, experiments: { outputModule: true } };
    compile(settings, (error, result) => (error ? fail(error) : done(result)));
  });
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
}

const BUNDLERS = {
  async esbuild(plugin, { entry, out, external, before = [], settings }) {
    const { build } = await import("esbuild");
    const output = { outfile: `${out}/main.mjs`, format: "esm", platform: "node", banner: { js: REQUIRE } };
    const plugins = [...before, plugin];
    await build({ entryPoints: [entry], bundle: true, external, plugins, logLevel: "silent", ...output, ...settings });
  },
  async rollup(plugin, { entry, out, external, settings }) {
    const { rollup } = await import("rollup");
    const { nodeResolve } = await import("@rollup/plugin-node-resolve");
    const { default: commonjs } = await import("@rollup/plugin-commonjs");
    const plugins =
      settings?.resolves === false ? [plugin] : [plugin, nodeResolve({ exportConditions: ["node"] }), commonjs()];
    const built = await rollup({ input: entry, external, plugins, logLevel: "silent" });
    await built.write({ dir: out, ...FILES });
  },
  async vite(plugin, { entry, out, external }) {
    const { build } = await import("vite");
    const settings = { ssr: entry, outDir: out, rollupOptions: { output: FILES } };
    await build({ configFile: false, logLevel: "silent", plugins: [plugin], ssr: { external }, build: settings });
  },
  webpack: async (plugin, job) => webpackLike((await import("webpack")).default, plugin, job),
  rspack: async (plugin, job) => webpackLike((await import("@rspack/core")).rspack, plugin, job),
};

export const bundle = async (bundler, job) => BUNDLERS[bundler](await pluginFor(bundler, job.options), job);
