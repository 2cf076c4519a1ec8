// What a host tells the linker: the modules that it resolved, and how they load each other.
import type { ParseOptions } from "@effc/driver";
import type { Summary } from "./summary/model";

export interface Module extends ParseOptions {
  /** What `imports` of other modules call it. */
  id: string;
  code: string | Uint8Array;
  isPackage?: boolean;
  /** The modules that each specifier may mean. One that is not listed here, or is not in the graph, is not read. */
  imports: Map<string, string[]>;
}

/** A module, once it has been summarised. */
export type Read = Omit<Module, "code"> & { summary: Summary };

/** Code that may install a control handler where the linker cannot see it. */
export interface BlindSpot {
  file: string;
  line?: number;
  reason:
    | "package"
    | "unresolved"
    | "exports"
    | "unreadable"
    | "compiled"
    | "prototype"
    | "loader"
    | "eval"
    | "import"
    | "require"
    | "std";
  specifier?: string;
}

export interface Graph {
  /** Those that effc compiles. */
  modules: Module[];
  /** The ids of those whose exports unread code may use. */
  exposed: Set<string>;
  /** The ids of those whose exports are the build's. If they have any, its users may install a control handler. */
  entries: string[];
  blindSpots: BlindSpot[];
  /** Whether the host takes in the files that a pattern such as `import("./pages/" + name)` may mean. */
  resolvesPatterns: boolean;
}
