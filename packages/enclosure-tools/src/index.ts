export { auditCommand } from "./audit";
export { prepareVitest } from "./vitest";
