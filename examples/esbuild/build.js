import effc from "effc/esbuild";
import { build } from "esbuild";

await build({
  plugins: [effc()],
  entryPoints: ["../app/main.ts"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  minify: true,
  sourcemap: true,
});
