// What the analysis knows of a program's React elements.
import type TS from "typescript";
import type { Activation } from "../activations";
import { Effect, Thing, type Cell } from "../values";

/** What JSX makes. It has the properties `type` and `props`. */
export class Element extends Thing {
  declare readonly owner: Activation;
  readonly site: TS.Node;

  constructor(owner: Activation, site: TS.Node) {
    super(owner);
    this.site = site;
  }
}

/** What a `<Handlers>` renders: its `children`, and `under`, a function that runs a body under its handlers. */
export class Provision extends Element {}

/** What is the same for all the components below a root or a provider. */
export interface Surroundings {
  /** Stands for them, so that a hook is analysed again in other surroundings. */
  readonly mark: Activation;
  /** Who calls the components: React on its own, a call that renders before it returns, or something unknown. */
  readonly host: "react" | Activation | "unknown";
  /** Functions that run a body under the handlers of the providers above. */
  readonly under: Cell;
  /** Activations that run under those handlers. */
  readonly inside: Set<Activation>;
  /** Where the providers above are written. */
  readonly providers: readonly TS.Node[];
}

export class ReactState {
  readonly elements = new Set<Element>();
  /** The elements and the components that have been rendered, by their syntax. */
  readonly rendered = new Set<TS.Node>();
  readonly hosts = new Set<"react" | "other">();
  /** For a component, or a callback of one: the `inside` of its surroundings. */
  readonly supplied = new Map<Activation, Set<Activation>>();
  /** How a hook asks the component that calls it for `under`. */
  readonly providers = Object.assign(new Effect(undefined, "React").operation("providers"), {
    hasDefault: true,
    isInternal: true,
  });
}
