export default {
  turbopack: {
    rules: { "*.{js,jsx,mjs,ts,tsx}": { condition: { not: "foreign" }, loaders: ["effc/loader"] } },
  },
  // For `next build --webpack`.
  webpack(config) {
    config.module.rules.push({
      test: /\.(m?js|jsx|tsx?)$/,
      exclude: /node_modules/,
      enforce: "pre",
      loader: "effc/loader",
    });
    return config;
  },
};
