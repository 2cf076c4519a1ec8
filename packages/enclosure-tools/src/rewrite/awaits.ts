// Keeps the division in force across the two kinds of `await` that Node's hooks do not cover.
import type { NodePath, Visitor } from "@babel/traverse";
import * as t from "@babel/types";
import { type SourceFile, Unsupported } from "./file";

/** `isCompiled`: the core pipeline goes over this file too, and carries the scope across each `await` itself. */
export function carryAcrossAwaits(file: SourceFile, isCompiled: boolean): Visitor {
  const isLoading = (path: NodePath): boolean => file.program.loadsUnderPolicy(file.own) && !path.getFunctionParent();
  const refuse = (path: NodePath): never => {
    const wayOut = `Move it into an async function and await that, or take "${file.own.name}" out of enclosure.packages.`;
    throw new Unsupported(
      "At the top of a confined module, only a plain `await` can be kept under its policy.",
      wayOut,
      path.node,
    );
  };
  return {
    AwaitExpression(path) {
      if (isLoading(path)) {
        file.wrap(path.get("argument"), (node) => file.guard("pause", node));
        file.wrap(path, (node) => t.callExpression(node, []));
      } else if (file.program.plan.bundled && !isCompiled) {
        // A bundle may run in a browser.
        file.wrap(path.get("argument"), (node) => t.callExpression(file.helper("across"), [node]));
      }
    },
    ForOfStatement: (path) => void (path.node.await && isLoading(path) && refuse(path)),
    VariableDeclaration: (path) => void (path.node.kind === "await using" && isLoading(path) && refuse(path)),
  };
}
