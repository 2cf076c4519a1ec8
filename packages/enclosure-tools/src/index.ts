export { auditCommand } from "./audit";
export { prepareVitest } from "./vitest";
export { type Bundled, checkBundle, checkExternals, checkPreloaded } from "./bundle";
