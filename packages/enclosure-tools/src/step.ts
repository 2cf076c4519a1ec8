// The compiler's step for a program that has enclosures. It takes any file of that program, a package's too, before
// the core pipeline does, and leaves plain JavaScript that means the same outside every enclosure.
import traverseModule, { type NodePath } from "@babel/traverse";
import type * as t from "@babel/types";
import type { EnclosurePlan } from "@effc/project";
import { programOf } from "./facts";
import { carryAcrossAwaits } from "./rewrite/awaits";
import { describeSites, viewOuterVariables } from "./rewrite/bodies";
import { SourceFile, Unsupported } from "./rewrite/file";
import { checkImports, findImports } from "./rewrite/imports";
import { claimExports, labelNewObjects } from "./rewrite/labels";
import { isEnclosureCall } from "./rewrite/mentions";
import { addPrelude, freeNames, leaveToNode } from "./rewrite/prelude";
import { checkWrites } from "./rewrite/writes";

const traverse = (traverseModule as unknown as { default?: typeof traverseModule }).default ?? traverseModule;

export interface Problem {
  code: string;
  reason: string;
  wayOut: string;
  position?: { line: number; column: number };
}

function rewrite(file: SourceFile, isCompiled: boolean): void {
  const { path, program } = file;
  if (program.plan.leavesScripts && !file.isModule && program.loadsUnderPolicy(file.own)) return leaveToNode(file);
  const calls: NodePath<t.CallExpression>[] = [];
  freeNames(file);
  path.traverse(traverse.visitors.merge([findImports(file), { CallExpression: (call) => void calls.push(call) }]));
  const sites = calls.filter((call) => isEnclosureCall(file, call));
  const bodies = describeSites(file, sites);
  const reads = [checkImports(file), viewOuterVariables(file, bodies), carryAcrossAwaits(file, isCompiled)];
  path.traverse(
    traverse.visitors.merge([...reads, ...(file.isMain ? [] : [labelNewObjects(file)]), claimExports(file)]),
  );
  // These copy the object of a write where it is a mere name, so they come after whatever makes it more than that.
  path.traverse(checkWrites(file));
  file.applyEdits();
  addPrelude(file);
}

/** Rewrites `ast` in place, or says why it cannot. `isCompiled`: the core pipeline will go over it afterwards. */
export function guardFile(
  ast: t.File,
  filename: string,
  plan: EnclosurePlan,
  isCompiled: boolean,
): Problem | undefined {
  try {
    traverse(ast, {
      Program(path) {
        rewrite(new SourceFile(path, filename, programOf(plan)), isCompiled);
        path.stop();
      },
    });
    return undefined;
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return { code: "EFFC_UNSUPPORTED", reason: error.message, wayOut: error.wayOut, position: error.node.loc?.start };
  } finally {
    // The paths and scopes that Babel has cached describe the tree as it was.
    traverse.cache.clear();
  }
}
