export default {
  testMatch: ["<rootDir>/{packages/*/,benchmarks/,}test/**/*.test.js"],
  transform: { "\\.(js|ts)$": ["@swc/jest", { jsc: { target: "es2022" } }] },
  moduleNameMapper: { "^@effc/(?!runtime$)(.*)$": "<rootDir>/dist/$1.cjs" },
  modulePathIgnorePatterns: [
    "<rootDir>/examples/",
    "<rootDir>/benchmarks/peers/",
    "<rootDir>/(.*/)?fixtures/(.*/)?package.json",
  ],
  testTimeout: 120_000,
};
