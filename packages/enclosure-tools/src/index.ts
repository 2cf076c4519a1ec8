export { auditCommand } from "./audit";
