import effc from "effc/rspack";

export default {
  plugins: [effc()],
  mode: "production",
  target: "node",
  entry: "../app/main.ts",
  output: { filename: "main.cjs" },
  devtool: "source-map",
  module: { rules: [{ test: /\.ts$/, loader: "builtin:swc-loader", options: { jsc: { target: "es2022" } } }] },
};
