export { WholeProgram, type Pruning } from "./whole-program";
export { namesEffc } from "./packages";
