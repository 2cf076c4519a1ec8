// Coverage counts the user's statements, not those of twins. So Istanbul alone goes before effc: its counters are
// then copied into every form of a function. When its own turn comes, it finds the file done and passes.
import type * as Babel from "@babel/core";

type Visit = (this: object, path: Babel.NodePath, state: object) => void;

interface Plugin {
  options: object;
  visitor?: { Program?: { enter?: Visit[]; exit?: Visit[] } };
}

/** The plugin has no name, and its key is a path only when it was listed as one. */
const isIstanbul = ({ visitor }: Plugin): boolean => /\b__dv__\b/.test(String(visitor?.Program?.enter?.[0]));

/** Inserts Istanbul's counters, if it is among the plugins. The result adds its table, which is not to be compiled. */
export function instrumentFirst(file: Babel.BabelFile): (() => void) | undefined {
  const istanbul = (file.opts.plugins as unknown as Plugin[]).find(isIstanbul);
  // With `onCover` it cannot pass over a file that is done.
  if (!istanbul || "onCover" in istanbul.options) return undefined;
  const state = { file, opts: istanbul.options, cwd: file.opts.cwd, filename: file.opts.filename };
  const run = (visits: Visit[] = []) => visits.forEach((visit) => visit.call(state, file.path, state));
  const { enter, exit } = istanbul.visitor!.Program!;
  run(enter);
  return () => {
    run(exit);
    file.scope.crawl();
  };
}
