export default {
  testMatch: ["<rootDir>/{packages/*/,benchmarks/,}test/**/*.test.js"],
  transform: { "\\.(m?js|ts)$": ["@swc/jest", { jsc: { target: "es2022" } }] },
  transformIgnorePatterns: ["/node_modules/", "<rootDir>/dist/"],
  moduleNameMapper: { "^@effc/(?!runtime$)(.*)$": "<rootDir>/dist/$1.cjs" },
  modulePathIgnorePatterns: [
    "<rootDir>/examples/",
    "<rootDir>/benchmarks/peers/",
    "<rootDir>/scripts/conformance/packages/",
    "<rootDir>/(.*/)?fixtures/(.*/)?package.json",
  ],
  // Most tests wait on a child process, so no core is kept for Jest itself.
  maxWorkers: "100%",
  testTimeout: 120_000,
};
