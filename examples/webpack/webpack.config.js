import effc from "effc/webpack";

export default {
  plugins: [effc()],
  mode: "production",
  target: "node",
  entry: "../app/main.ts",
  output: { filename: "main.cjs" },
  optimization: { minimize: false },
  devtool: "source-map",
  module: { rules: [{ test: /\.ts$/, loader: "swc-loader", options: { jsc: { target: "es2022" } } }] },
};
