// What the analysis keeps of one file. A function is known by the place where it starts.

/** Something with a name in a file: one of its own functions, or what another module exports. */
export type Reference = { place: string } | { specifier: string; name: string };

/**
 * What is known of the clauses of a `handle`: `plain` if none is a control clause, `unknown` if one may be, or else
 * an import, with whether it is used as it is or is called or constructed.
 */
export type Clauses = "plain" | "unknown" | { specifier: string; name: string; made: boolean };

export interface HandleCall {
  clauses: Clauses;
  /** The clauses are written in the call, so nothing can have changed them. */
  inline: boolean;
  /** The `handle`'s body, where it is a function with a name or written in the call. */
  body?: Reference;
}

export interface Export {
  reference?: Reference;
  /** It is an object of plain and abort clauses. */
  isPlain?: boolean;
  /** Calling it, or `new`, gives such an object. */
  makesPlain?: boolean;
}

export interface Summary {
  /** Each function, with those that it calls by name. */
  calls: Map<string, Reference[]>;
  /** What is used as a value, so that any call anywhere might be a call of it. */
  escapes: Reference[];
  handles: HandleCall[];
  exports: Map<string, Export>;
  /** The specifiers of `export * from`. */
  reexports: string[];
  imports: Set<string>;
  /** The modules that it holds as an object, through which it may reach any export. */
  heldWhole: Set<string>;
  /** The modules that it imports with `* as`. */
  namespaces: Set<string>;
  /** A function with a name uses `this`, which is a whole module when it is called as `namespace.f()`. */
  readsThis: boolean;
  /** It assigns to `module.exports` or `exports`. */
  exportsCommonJs: boolean;
  /** It passes a `handle` form around, so some calls of that form are out of sight. */
  hidesHandles: boolean;
  /** It runs code that the analysis cannot read, or has been compiled already. */
  runsUnseen: boolean;
  /** `control` stands in it as a property name or a string. */
  spellsControl: boolean;
  /** It makes properties whose names are computed. */
  computesKeys: boolean;
}
