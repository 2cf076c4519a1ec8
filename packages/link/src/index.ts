export { graphOfFiles } from "./files";
export type { BlindSpot, Graph, Module } from "./graph";
export { link, type Linked } from "./link";
export { formatReport, type Report, warningFor } from "./report";
