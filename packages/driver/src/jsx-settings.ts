// Which function a JSX element calls, by the file's comments and its tsconfig.json.
import type * as t from "@babel/types";
import type { Dialect } from "@effc/project";

/** `factory` and `fragment` are source text, such as `React.createElement`. */
export type JsxRuntime = { factory: string; fragment: string } | { importSource: string };

type Pragmas = Partial<Record<"jsx" | "jsxFrag" | "jsxRuntime" | "jsxImportSource", string>>;

const PRAGMA = /^\s*(?:\*\s*)?@(jsx|jsxFrag|jsxRuntime|jsxImportSource)\s+(\S+)\s*$/gm;
const REACT = { factory: "React.createElement", fragment: "React.Fragment" };

export const pragmasOf = ({ comments }: t.File): Pragmas =>
  Object.fromEntries(
    (comments ?? []).flatMap(({ value }) => [...value.matchAll(PRAGMA)].map((found) => found.slice(1))),
  );

export const isClassic = ({ jsx, jsxFactory, jsxImportSource }: Dialect): boolean =>
  jsx === "react" || Boolean(jsxFactory && !jsxImportSource);

/** A comment wins over tsconfig.json. */
export function runtimeOf(pragmas: Pragmas, dialect: Dialect): JsxRuntime {
  const { jsx, jsxFrag, jsxRuntime, jsxImportSource } = pragmas;
  const classic = jsxRuntime ? jsxRuntime === "classic" : !jsxImportSource && (jsx !== undefined || isClassic(dialect));
  if (!classic) return { importSource: jsxImportSource ?? dialect.jsxImportSource ?? "react" };
  return {
    factory: jsx ?? dialect.jsxFactory ?? REACT.factory,
    fragment: jsxFrag ?? dialect.jsxFragmentFactory ?? REACT.fragment,
  };
}

/** The variables that an element may mention once it is lowered, whichever of these settings its host obeys. */
export function factoryNames(file: t.File, { jsxFactory, jsxFragmentFactory }: Dialect): string[] {
  const { jsx, jsxFrag } = pragmasOf(file);
  const written = [jsx, jsxFrag, jsxFactory, jsxFragmentFactory, jsx && jsxFrag ? undefined : REACT.factory];
  return [...new Set(written.flatMap((text) => /^[\p{ID_Start}$_][\p{ID_Continue}$]*/u.exec(text ?? "")?.[0] ?? []))];
}
