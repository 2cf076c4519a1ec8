// `effc/swc`. SWC's tree is not Babel's, and has no comments, so the program crosses as text. SWC itself takes text
// back from a plugin, with its comments and a map. Another plugin needs a tree, which is parsed from that text.
import { join, resolve } from "node:path";
import { transform, withInlineMap } from "@effc/driver";
import { fileOptions, hasSteps, loadPeer, loadProject, withoutPolicies } from "@effc/project";
import type { Config } from "effc/config";
import { readProgram, type Program, type Swc } from "./source";
import { treeOf } from "./spans";

/** SWC reads a map from the last comment, and would print that comment too. It loses one that follows two brackets. */
const HIDES_COMMENT = "((0))\n";

/** Whether what `plugin` returns goes straight to SWC. Only the stack can tell. */
function isCalledBySwc(plugin: (...args: never[]) => unknown): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { prepareStackTrace: (_: Error, calls: NodeJS.CallSite[]) => calls, stackTraceLimit: 1 });
    const trace: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(trace, plugin);
    const caller = trace.stack?.[0];
    return caller?.getTypeName?.() === "Compiler" && /@swc[\\/]core[\\/]/.test(caller.getFileName() ?? "");
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** The value for the `plugin` option of `@swc/core`'s `transform` and `transformFile`. */
export default function effc(options: Config = {}): <Tree extends object>(program: Tree) => Tree {
  const project = withoutPolicies(loadProject(".", options, "effc/swc"), "effc/swc");
  const swc = loadPeer<Swc>("@swc/core", project.root, "effc/swc");

  function compile(program: Program, asText: boolean): Program | string {
    const source = readProgram(swc, program);
    const path = source.name ? resolve(source.name) : join(project.root, `unknown.${source.language}`);
    const settings = fileOptions(project, path);
    // `include` and `exclude` cannot speak of a text that has no name.
    if (!source.name) settings.compile = true;
    const unchanged = asText && source.isOriginal ? source.text : program;
    if (!hasSteps(settings)) return unchanged;
    // For a tree, SWC follows a map that the source names by itself.
    const maps = { sourceMaps: true, inputSourceMap: asText ? undefined : (false as const) };
    // SWC calls a file a module by default, whatever is in it, so here too the syntax and the package decide.
    const result = transform(source.text, { ...settings, ...maps, lower: false });
    if (!result.changed) return unchanged;
    const { code, map } = result;
    if (!asText || !source.isOriginal) return treeOf(swc, code, map!, program, source);
    const sources = map!.sources.map((name) => (name === settings.filename ? (source.name ?? "<anon>") : name));
    return withInlineMap({ code: code + HIDES_COMMENT, map: { ...map!, sources } }, false);
  }

  return function plugin<Tree extends object>(program: Tree) {
    return compile(program as Program, isCalledBySwc(plugin)) as Tree;
  };
}
