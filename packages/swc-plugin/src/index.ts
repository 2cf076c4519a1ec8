// `effc/swc`. SWC's tree is not Babel's, so the program crosses as text: the driver compiles it, SWC parses the result,
// and each node is given the place in the user's file that it came from.
import { join } from "node:path";
import { transform } from "@effc/driver";
import { fileOptions, hasSteps, loadPeer, loadProject } from "@effc/project";
import type { Config } from "effc/config";
import { moveSpans } from "./spans";
import { readProgram, parseAs, type Program, type Swc } from "./source";

// SWC follows a map that the source names by itself.
const FOR_SWC = { lower: false, sourceMaps: true, inputSourceMap: false } as const;

/** The value for the `plugin` option of `@swc/core`'s `transform` and `transformFile`. */
export default function effc(options: Config = {}): <Tree extends object>(program: Tree) => Tree {
  const project = loadProject(".", options, "effc/swc");
  const swc = loadPeer<Swc>("@swc/core", project.root, "effc/swc");
  return <Tree extends object>(program: Tree) => {
    const source = readProgram(swc, program as Program);
    const settings = fileOptions(project, source.path ?? join(project.root, `unknown.${source.language}`));
    // `include` and `exclude` cannot speak of a text that has no name.
    if (!source.path) settings.compile = true;
    if (!hasSteps(settings)) return program;
    // SWC calls a file a module by default, whatever is in it, so here too the syntax and the package decide.
    const { code, map, changed } = transform(source.text, { ...settings, ...FOR_SWC });
    if (!changed) return program;
    const compiled = parseAs(swc, code, source.language, (program as Program).type);
    moveSpans(compiled, code, map!, source);
    // A copy, since the tree that SWC parsed remembers the compiled text as its source.
    return { ...compiled } as Tree;
  };
}
