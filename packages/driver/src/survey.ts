// One walk over a parsed file, on a stack of its own, that checks the limits and notes what the file uses.
import { FUNCTION_TYPES, isBinding, isReferenced, VISITOR_KEYS } from "@babel/types";
import type * as t from "@babel/types";
import { SourceError } from "./errors";
import { LIMITS, tooDeep } from "./limits";
import { isHoistedMock } from "./mocks";

export type Feature = "jsx" | "decorators" | "using" | "regexps" | "import.meta" | "phases";

export interface Survey {
  features: Set<Feature>;
  /** It uses `require`, `module.exports`, `exports` or `__dirname` and does not declare them itself. */
  usesCommonJs: boolean;
  /** It has `import x = require()` or `export =`, which mean nothing in an ES module. */
  onlyCommonJs: boolean;
  topLevelAwait?: t.Node;
  /** The specifier of each `import`, `export from`, `import()` and `require()`, with the node that it belongs to. */
  imports: { source: t.StringLiteral; node: t.Node }[];
  /** Calls such as `jest.mock`. */
  mocks: t.CallExpression[];
}

const FUNCTIONS = new Set<string>(FUNCTION_TYPES);
const COMMONJS_NAMES = new Set(["require", "module", "exports", "__dirname", "__filename"]);

/** A function, or the file. */
interface Nest {
  functions: number;
  around?: Nest;
  /** Those of CommonJS's names that it declares. A UMD wrapper has both the real `exports` and a parameter of that name. */
  declared?: Set<string>;
}

const isDeclared = (name: string, nest: Nest | undefined): boolean =>
  nest !== undefined && (nest.declared?.has(name) || isDeclared(name, nest.around));

function sourceOf(node: t.Node): t.Node | null | undefined {
  switch (node.type) {
    case "ImportDeclaration":
    case "ExportNamedDeclaration":
    case "ExportAllDeclaration":
    case "ImportExpression":
      return node.source;
    case "TSExternalModuleReference":
      return node.expression;
    case "CallExpression": {
      const { callee } = node;
      const loads = callee.type === "Import" || (callee.type === "Identifier" && callee.name === "require");
      return loads ? node.arguments[0] : undefined;
    }
    default:
      return undefined;
  }
}

export function featureOf(node: t.Node): Feature | undefined {
  switch (node.type) {
    case "JSXElement":
    case "JSXFragment":
      return "jsx";
    case "Decorator":
    case "ClassAccessorProperty":
      return "decorators";
    case "VariableDeclaration":
      return node.kind.endsWith("using") ? "using" : undefined;
    case "MetaProperty":
      return node.meta.name === "import" ? "import.meta" : undefined;
    case "ImportDeclaration":
    case "ImportExpression":
      return node.phase ? "phases" : undefined;
    case "RegExpLiteral":
      // Modifiers, or two groups of one name.
      return /\(\?[ims-]+:|\(\?<([^=!>]+)>.*\(\?<\1>/.test(node.pattern) ? "regexps" : undefined;
    default:
      return undefined;
  }
}

const awaits = (node: t.Node): boolean =>
  node.type === "AwaitExpression" ||
  (node.type === "ForOfStatement" && node.await) ||
  (node.type === "VariableDeclaration" && node.kind === "await using");

export function survey(file: t.File, filename: string, text: string): Survey {
  const found: Survey = {
    features: new Set(),
    usesCommonJs: false,
    onlyCommonJs: false,
    imports: [],
    mocks: [],
  };
  const uses: [name: string, within: Nest][] = [];
  const pending = [{ node: file.program as t.Node, depth: 0, around: { functions: 0 } as Nest }];

  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth, around } = next;
    const nest: Nest = FUNCTIONS.has(node.type) ? { functions: around.functions + 1, around } : around;
    const { functions } = nest;
    if (depth > LIMITS.nesting) throw new SourceError(tooDeep("nesting", node.loc?.start), filename, text);
    if (functions > LIMITS.functions) throw new SourceError(tooDeep("functions", node.loc?.start), filename, text);

    const feature = featureOf(node);
    if (feature) found.features.add(feature);
    const source = sourceOf(node);
    if (source?.type === "StringLiteral") found.imports.push({ source, node });
    if (node.type === "CallExpression" && isHoistedMock(node)) found.mocks.push(node);
    if (functions === 0 && awaits(node)) found.topLevelAwait = node;
    if (node.type === "TSExportAssignment") found.onlyCommonJs = true;
    if (node.type === "TSImportEqualsDeclaration" && node.importKind !== "type") {
      found.onlyCommonJs ||= node.moduleReference.type === "TSExternalModuleReference";
    }
    if ((node as t.VariableDeclaration).declare) continue;

    const visit = (child: t.Node | null | undefined) => {
      if (!child) return;
      if (child.type !== "Identifier" || child.decorators)
        pending.push({ node: child, depth: depth + 1, around: nest });
      // A test with `typeof` is no use: it works in a module too.
      else if (!COMMONJS_NAMES.has(child.name) || node.type === "UnaryExpression") return;
      else if (node.type !== "AssignmentExpression" && isBinding(child, node)) {
        const holder = node.type === "FunctionDeclaration" && node.id === child ? around : nest;
        (holder.declared ??= new Set()).add(child.name);
      } else if (isReferenced(child, node)) uses.push([child.name, nest]);
    };
    for (const key of VISITOR_KEYS[node.type] ?? []) {
      const value = (node as unknown as Record<string, t.Node | t.Node[] | null>)[key];
      if (Array.isArray(value)) for (const item of value) visit(item);
      else visit(value);
    }
  }
  found.usesCommonJs = found.onlyCommonJs || uses.some(([name, nest]) => !isDeclared(name, nest));
  return found;
}
