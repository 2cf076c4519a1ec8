// Babel runs all of its plugins in one walk. effc splits that walk in two, and compiles in between:
//
//   the user's plugins, JSX, coverage, Jest's hoisting   =>   effc   =>   the plugins that lower syntax for a target
//
// Lowering has to come later. It takes apart what the compiler must see whole, such as `await`, `for…of` and the
// imports of effc's forms, and the compiler's own output needs lowering as much as the user's code does.
import type * as Babel from "@babel/core";
import * as t from "@babel/types";

type Hook = (this: Babel.PluginPass, file: Babel.BabelFile) => unknown;

/** A plugin, as Babel holds it once the config is loaded. */
export interface LoadedPlugin {
  key: string;
  visitor: Babel.Visitor<Babel.PluginPass>;
  pre?: Hook;
  post?: Hook;
}

/** What follows `transform-` or `proposal-` in the names of Babel's own plugins that lower syntax. */
const SYNTAX = `
  arrow-functions async-[\\w-]+ block-scop[\\w-]+ class[\\w-]+ computed-properties decorators destructuring
  duplicate-keys dynamic-import edge-[\\w-]+ explicit-resource-management exponentiation-operator
  export-namespace-from for-of function-name import-defer instanceof json-strings literals logical-assignment-operators
  member-expression-literals modules-\\w+ new-target nullish-coalescing-operator numeric-separator object-rest-spread
  object-super optional-catch-binding optional-chaining parameters private-[\\w-]+ property-literals regenerator
  [\\w-]+-regex regexp-modifiers reserved-words runtime safari-[\\w-]+ shorthand-properties spread strict-mode
  tagged-template-caching template-literals typeof-symbol typescript unicode-escapes`;

const LOWERING = new RegExp(
  [
    `^(transform|proposal)-(${SYNTAX.trim().split(/\s+/).join("|")})$`,
    "^(plugin-)?bugfix-|^inject-polyfills$|^effc-lower-",
    // These have no name, so Babel knows them by their paths.
    "[\\\\/](babel-plugin-(add-module-exports|transform-async-to-promises)|fast-async)[\\\\/]",
  ].join("|"),
);

/** These tell Babel where its helpers come from, which a plugin of the first walk may need to know. */
const SUPPLIES_HELPERS = /^(transform-runtime|inject-polyfills)$/;

export type Hoistable = t.Statement & { _blockHoist?: number | boolean };

/** Plugins ask for a statement to move up by giving it a priority. Babel obeys that at the end of its own walk only. */
function byPriority(statements: Hoistable[]): Hoistable[] {
  const priority = ({ _blockHoist: asked }: Hoistable) => (asked === true ? 2 : Number(asked ?? 1));
  return statements.toSorted((a, b) => priority(b) - priority(a));
}

function walk(babel: typeof Babel, file: Babel.BabelFile, plugins: Map<LoadedPlugin, Babel.PluginPass>): void {
  for (const [{ key, pre }, state] of plugins) if (!SUPPLIES_HELPERS.test(key)) pre?.call(state, file);
  const merge = babel.traverse.visitors.merge as (...args: unknown[]) => Babel.Visitor;
  const visitors = [...plugins.keys()].map(({ visitor }) => visitor);
  babel.traverse(file.ast, merge(visitors, [...plugins.values()], file.opts.wrapPluginVisitorMethod), file.scope);
  t.traverseFast(file.ast.program, (node) => {
    if (t.isBlock(node) || t.isStaticBlock(node)) node.body = byPriority(node.body);
    else if (t.isSwitchCase(node)) node.consequent = byPriority(node.consequent);
  });
  for (const [{ post }, state] of plugins) post?.call(state, file);
}

/** The key of the plugin that is added, and of the mark that it leaves on a file. */
export const LAST = "effc-last";

/**
 * Rearranges `plugins`, the list that Babel is about to run on one file. `compile` is also told how many statements
 * were raised above all others, imports included, after the first walk. That is how Jest hoists its mocks.
 */
export function compileBeforeLowering(
  babel: typeof Babel,
  plugins: LoadedPlugin[],
  compile: (file: Babel.BabelFile, raised: number) => void,
): void {
  if (plugins.some(({ key }) => key === LAST)) return;
  const held = new Map<LoadedPlugin, Babel.PluginPass>();
  for (const [index, plugin] of plugins.entries()) {
    if (!LOWERING.test(plugin.key)) continue;
    const pre: Hook = function (file) {
      held.set(plugin, this);
      return SUPPLIES_HELPERS.test(plugin.key) ? plugin.pre?.call(this, file) : undefined;
    };
    plugins[index] = { ...plugin, visitor: {}, pre, post: undefined };
  }
  let first: t.Statement;
  plugins.push({
    key: LAST,
    pre: (file) => Object.assign(file, { [LAST]: true }),
    visitor: { Program: { exit: ({ node }) => void ([first] = byPriority(node.body)) } },
    post(file) {
      compile(file, Math.max(0, file.ast.program.body.indexOf(first)));
      if (held.size > 0) walk(babel, file, held);
    },
  });
}
