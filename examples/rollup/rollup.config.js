import swc from "@rollup/plugin-swc";
import effc from "effc/rollup";

export default {
  plugins: [effc(), swc()],
  input: "../app/main.ts",
  external: [/^effc/],
  output: { dir: "dist", sourcemap: true },
};
