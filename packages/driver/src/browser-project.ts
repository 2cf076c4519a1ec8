// Stands for `@effc/project` in a page. What Node loads when it is needed is in the bundle from the start.
/* eslint-disable @typescript-eslint/no-require-imports -- the plugins have no types to import */

const BUNDLED: Record<string, () => unknown> = {
  "@babel/core": () => require("@babel/core"),
  "@babel/plugin-proposal-decorators": () => require("@babel/plugin-proposal-decorators"),
  "@babel/plugin-transform-explicit-resource-management": () =>
    require("@babel/plugin-transform-explicit-resource-management"),
  "@babel/plugin-transform-typescript": () => require("@babel/plugin-transform-typescript"),
};

export function load(id: string): unknown {
  if (!Object.hasOwn(BUNDLED, id)) throw new Error(`${id} is not part of effc's compiler for browsers.`);
  return BUNDLED[id]();
}

/** A page has no copy of TypeScript. */
export const findTypeScript = (): object => ({});
