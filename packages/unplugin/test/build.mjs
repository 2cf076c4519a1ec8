// Runs production builds of the current folder with a real bundler, and prints the warnings of each as JSON.
// The arguments are the bundler and a list of jobs. `plugins` and `config` are the text of more plugins and settings.
import { resolve } from "node:path";

const [host, jobs] = [process.argv[2], JSON.parse(process.argv[3])];
const { default: effc } = await import(`effc/${host}`);
const alias = { "@app": resolve("src") };

async function webpackLike(bundler, { entry, out, plugins, config }) {
  const compiler = bundler({
    ...{ mode: "production", target: "node", entry: resolve(entry), plugins, resolve: { alias } },
    ...{
      optimization: { minimize: false },
      output: { path: resolve(out), filename: "main.cjs", chunkFilename: "[id].cjs" },
    },
    ...config,
  });
  const stats = await new Promise((done, fail) =>
    compiler.run((error, result) => (error ? fail(error) : done(result))),
  );
  await new Promise((done) => compiler.close(done));
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  return stats.compilation.warnings.map(({ message }) => message);
}

const names = { entryFileNames: "main.mjs", chunkFileNames: "[name].mjs" };
const BUILDS = {
  async vite({ entry, out, plugins, config }) {
    const warnings = [];
    const rolldownOptions = { input: entry, output: names, onwarn: ({ message }) => warnings.push(message) };
    const build = { outDir: out, minify: false, modulePreload: false, rolldownOptions, ...config?.build };
    await (await import("vite")).build({ configFile: false, logLevel: "silent", plugins, resolve: { alias }, build });
    return warnings;
  },
  async rollup({ entry, out, plugins, config }) {
    const warnings = [];
    const aliases = { name: "alias", resolveId: (id) => (id.startsWith("@app/") ? resolve("src", id.slice(5)) : null) };
    const usual = [
      (await import("@rollup/plugin-node-resolve")).nodeResolve(),
      (await import("@rollup/plugin-commonjs")).default(),
    ];
    const onwarn = ({ plugin, message }) => plugin && warnings.push(message);
    const bundle = await (
      await import("rollup")
    ).rollup({ input: entry, plugins: [...plugins, aliases, ...usual], onwarn, ...config });
    await bundle.write({ dir: out, ...names });
    return warnings;
  },
  async esbuild({ entry, out, plugins, config }) {
    const options = {
      entryPoints: { main: entry },
      outdir: out,
      outExtension: { ".js": ".mjs" },
      plugins,
      alias,
      logLevel: "silent",
    };
    const { warnings } = await (
      await import("esbuild")
    ).build({ ...options, bundle: true, splitting: true, format: "esm", ...config });
    return warnings.map(({ text }) => text);
  },
  webpack: async (job) => webpackLike((await import("webpack")).default, job),
  rspack: async (job) => webpackLike((await import("@rspack/core")).rspack, job),
};

const warnings = {};
for (const { entry, out, options = {}, plugins = "[]", config = "undefined", edit, swc } of jobs) {
  const [others, settings] = await import(
    `data:text/javascript,${encodeURIComponent(`export default [${plugins}, ${config}]`)}`
  ).then((module) => module.default);
  if (swc) others.push((await import("@rollup/plugin-swc")).default(swc));
  if (edit) (await import("node:fs")).writeFileSync(...edit);
  const own = options === null ? [] : [effc({ backend: "cps", optimise: false, ...options })];
  warnings[out] = await BUILDS[host]({ entry, out, plugins: [...own, ...others], config: settings });
}
console.log(JSON.stringify(warnings));
