// Bun has none of Node's module hooks. One plugin of its own sees both what is imported and what is required.
import { type Project, UsageError } from "@effc/project";
import type { Sources } from "./sources";

type Loaded = { contents: string; loader: "js" } | undefined;

interface Builder {
  onLoad(options: { filter: RegExp }, load: (file: { path: string }) => Loaded): void;
}

declare const Bun: {
  version: string;
  semver: { satisfies(version: string, range: string): boolean };
  plugin(plugin: { name: string; setup(builder: Builder): void }): void;
};

/** Before this, a plugin could not leave a file to Bun. */
const OLDEST = "1.5";
const WAY_OUT = "Upgrade it, or compile the program with `effc transform` and run the output.";

export function hookBun(project: Project, sources: Sources): void {
  if (!Bun.semver.satisfies(Bun.version.split("-")[0], `>=${OLDEST}`))
    throw new UsageError(`effc/register needs Bun ${OLDEST} or later, and this is ${Bun.version}. ${WAY_OUT}`);
  if (project.enclosures)
    throw new UsageError("effc/register cannot confine packages on Bun. Run a program that has enclosures on Node.");

  // The compiler loads its own modules as it needs them, and those are left as they are.
  let isCompiling = false;
  function load({ path }: { path: string }): Loaded {
    if (isCompiling) return undefined;
    isCompiling = true;
    try {
      const contents = sources.needs(path) ? sources.compile(path, false).code : undefined;
      return contents === undefined ? undefined : { contents, loader: "js" };
    } finally {
      isCompiling = false;
    }
  }
  Bun.plugin({ name: "effc", setup: (builder) => builder.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, load) });
}
