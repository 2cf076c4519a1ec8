import type { Backend } from "@effc/compiler";

export interface Strategy {
  backend: Backend;
  optimise: boolean;
}

/** The first is effc's default, which the others are compared with. */
export const STRATEGIES: Strategy[] = [
  { backend: "auto", optimise: true },
  { backend: "cps", optimise: true },
  { backend: "cps", optimise: false },
  { backend: "generator", optimise: true },
  { backend: "generator", optimise: false },
];

export const labelOf = ({ backend, optimise }: Strategy): string => (optimise ? backend : `${backend}, optimiser off`);
