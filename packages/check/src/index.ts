export { checkCommand } from "./hosts/command";
