// Takes the scopes of a TypeScript file. Notes the variables that are really properties of a namespace or an enum.
//
//   namespace N { export let f = g; }   // anyone may assign `N.f`, so `f` is not known to be `g`
//   namespace N { f(); }                // this `f` is `N.f` too, and not one from further out
import type * as t from "@babel/types";
import { boundIn, staticKey } from "../ast/walk";
import type { Analysis, Binding, Scope } from "./model";
import { newBinding } from "./resolve";

/** A namespace's body, or the file. */
interface Block {
  node: t.Node;
  /** It is part of a `declare`, where everything is exported. */
  isAmbient: boolean;
}

interface Member {
  node: t.Node;
  isExported: boolean;
  block: Block;
}

function membersOf(block: Block): Member[] {
  const { node } = block;
  // `namespace A.B {}` exports `B` from `A`.
  if (node.type === "TSModuleDeclaration") return [{ node, isExported: true, block }];
  return (node as t.TSModuleBlock).body.map((statement) => {
    const exported = statement.type === "ExportNamedDeclaration" ? statement.declaration : undefined;
    const isExported = Boolean(exported) || block.isAmbient || (statement as t.TSImportEqualsDeclaration).isExport;
    return { node: exported ?? statement, isExported, block };
  });
}

const bodyOf = ({ node, block }: Member): Block[] =>
  node.type === "TSModuleDeclaration" && node.body
    ? [{ node: node.body, isAmbient: block.isAmbient || node.declare === true }]
    : [];

const isType = ({ type }: t.Node): boolean => type === "TSInterfaceDeclaration" || type === "TSTypeAliasDeclaration";

const holdsCode = (member: Member): boolean =>
  member.node.type === "TSModuleDeclaration" ? bodyOf(member).flatMap(membersOf).some(holdsCode) : !isType(member.node);

/** The names of the values that a member declares. A namespace of nothing but types is not one. */
function valuesOf(member: Member): string[] {
  const { node } = member;
  if (node.type === "VariableDeclaration")
    return node.declarations.flatMap(({ id }) => boundIn(id)).map(({ name }) => name);
  if (node.type === "TSModuleDeclaration" ? !holdsCode(member) : isType(node)) return [];
  return "id" in node && node.id?.type === "Identifier" ? [node.id.name] : [];
}

function share(scope: Scope | undefined, names: string[]): void {
  if (!scope) return;
  for (const name of names) {
    const binding = scope.bindings.get(name) ?? newBinding(name, "let", scope);
    binding.written = binding.exported = true;
  }
}

export const enumMembers = (node: t.TSEnumDeclaration): t.TSEnumMember[] => node.members ?? node.body?.members ?? [];

/** `blocks` are the bodies of one namespace. */
function mergeNamespace(blocks: Block[], functions: Analysis["functions"]): void {
  const members = blocks.flatMap(membersOf);
  const exported = members.filter(({ isExported }) => isExported);
  for (const { node } of blocks) {
    if (node.type === "Program") continue;
    // In `namespace A.B {}` only the innermost body has a scope, and it sees the exports of both.
    let body: t.Node = node;
    while (body.type === "TSModuleDeclaration") body = body.body!;
    const scope = functions.get(body)?.scope;
    const own = new Set(exported.filter(({ block }) => block.node === node).flatMap(valuesOf));
    const isShared = (name: string): boolean => own.has(name) || !scope?.bindings.has(name);
    share(scope, exported.flatMap(valuesOf).filter(isShared));
  }

  // Exported declarations of one name merge across the blocks, and the others within their own.
  const merged = new Map<string, Member[]>();
  for (const member of members) {
    const { node, isExported, block } = member;
    if (node.type !== "TSModuleDeclaration") continue;
    const home = isExported && block.node.type !== "Program" ? "" : blocks.indexOf(block);
    const key = `${home} ${staticKey(node.id, false)}`;
    merged.set(key, [...(merged.get(key) ?? []), member]);
  }
  for (const parts of merged.values()) mergeNamespace(parts.flatMap(bodyOf), functions);
}

/** Each declaration of an enum sees the members of those before it. */
function mergeEnums({ functions, bindings }: Analysis): void {
  const members = new Map<Binding | undefined, string[]>();
  for (const { node, scope } of functions.values()) {
    if (node.type !== "TSEnumDeclaration") continue;
    const binding = bindings.get(node.id);
    const earlier = members.get(binding) ?? [];
    share(scope, earlier);
    // A CPS twin would make two enums of them.
    if (members.has(binding) && binding!.scope.fn.parent) binding!.scope.fn.keepsScopes = true;
    members.set(binding, [...earlier, ...enumMembers(node).map(({ id }) => staticKey(id, false)!)]);
  }
}

export function noteMerges(analysis: Analysis): void {
  mergeNamespace([{ node: analysis.program.node, isAmbient: false }], analysis.functions);
  mergeEnums(analysis);
}
