export default {
  transform: { "\\.[cm]?[jt]sx?$": "effc/jest" },
  rootDir: "..",
  roots: ["<rootDir>/app", "<rootDir>/jest"],
};
