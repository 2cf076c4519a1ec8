// What one file imports, and what its syntax says about control clauses.

/** What another module exports. `*` is the whole module. */
export interface Reference {
  specifier: string;
  name: string;
}

/**
 * What is known of the clauses of a `handle`: `plain` if none is a control clause, `unknown` if one may be, or else
 * an import, with whether it is used as it is or is called or constructed.
 */
export type Clauses = "plain" | "unknown" | (Reference & { made: boolean });

export interface HandleCall {
  clauses: Clauses;
  /** The clauses are written in the call, so nothing can have changed them. */
  inline: boolean;
}

export interface Export {
  reference?: Reference;
  /** It is an object of plain and abort clauses. */
  isPlain?: boolean;
  /** Calling it, or `new`, gives such an object. */
  makesPlain?: boolean;
}

export interface Summary {
  handles: HandleCall[];
  exports: Map<string, Export>;
  /** The specifiers of `export * from`. */
  reexports: string[];
  /** Each specifier, with the line that first has it. */
  imports: Map<string, number>;
  /** It assigns to `module.exports` or `exports`. */
  exportsCommonJs: boolean;
  /** It passes a `handle` form around, so some calls of that form are out of sight. */
  hidesHandles: boolean;
  /** The first place where it runs code that the analysis cannot read. */
  runsUnseen?: { line: number; by: "eval" | "require" | "import" };
  /** It is effc's output, in which a control clause cannot be recognised. */
  isCompiled: boolean;
  hasJsx: boolean;
  /** `control` stands in it as a property name or a string. */
  spellsControl: boolean;
  /** It makes properties whose names are computed. */
  computesKeys: boolean;
}
