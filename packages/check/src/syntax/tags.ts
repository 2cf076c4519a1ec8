// The declarations that users write, as JSDoc tags. They are read from the text, so they mean the same in TypeScript,
// JavaScript and declaration files, however the host has set up JSDoc parsing.
import type TS from "typescript";
import { ts } from "../typescript";

export interface Tags {
  /** `Log` or `State.get`. Empty for `@pure`, and absent where nothing is declared. */
  performs?: string[];
  handles?: string[];
  throws?: string[];
  /** On an effect's declaration: the operations that have a default, and those that are `"multi"`. */
  defaults?: string[];
  multi?: string[];
  affine?: boolean;
  checked?: boolean;
}

export const NO_TAGS: Tags = Object.freeze({});
/** Finds a tag in a doc comment, and not one that a string or a piece of quoted code only mentions. */
const inComment = (names: string): RegExp => new RegExp(`(?:/\\*\\*|^[ \\t]*\\*)(?:[^\\n]*[ \\t])?@(?:${names})\\b`, "m");
export const ROW_TAG = inComment("performs|pure|handles");
export const AFFINE_TAG = inComment("affine");

const ANY_TAG = /@(?:performs|pure|handles|throws|defaults|multi|affine|checked)\b/;
const TAG = /(?:^|\s)@(\w+)[ \t]*([^@]*)/g;
const NAMES = /^[{\s]*([\w$.]+(?:\s*[,|]\s*[\w$.]+)*)/;

const tagged = new WeakMap<TS.SourceFile, boolean>();

function hasTags(file: TS.SourceFile): boolean {
  if (!tagged.has(file)) tagged.set(file, ANY_TAG.test(file.text));
  return tagged.get(file)!;
}

/** The tags on a declaration, or on the statement or property whose value it is. */
export function tagsOf(node: TS.Node, file: TS.SourceFile = node.getSourceFile()): Tags {
  if (!hasTags(file)) return NO_TAGS;
  const tags: Tags = {};
  for (let host: TS.Node | undefined = node; host; host = commentHost(host)) {
    const comments = file.text.slice(host.pos, host.getStart(file)).match(/\/\*\*[^]*?\*\//g);
    if (comments) read(comments.at(-1)!, tags);
  }
  return tags;
}

function commentHost(node: TS.Node): TS.Node | undefined {
  const { parent } = node;
  if (!parent || ts.isParameter(node)) return undefined;
  if (ts.isVariableDeclarationList(parent)) return parent.declarations[0] === node ? parent.parent : undefined;
  if (ts.isBinaryExpression(parent) && parent.right === node && ts.isExpressionStatement(parent.parent)) {
    return parent.parent;
  }
  const holds =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isPropertySignature(parent) ||
    ts.isTypeAliasDeclaration(parent) ||
    ts.isExportAssignment(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isParenthesizedExpression(parent) ||
    ts.isAsExpression(parent) ||
    ts.isSatisfiesExpression(parent);
  return holds ? parent : undefined;
}

function read(comment: string, tags: Tags): void {
  const text = comment
    .slice(3, -2)
    .replace(/^[ \t]*\*/gm, "")
    .replace(/`[^`\n]*`/g, "");
  for (const [, tag, rest] of text.matchAll(TAG)) {
    // A description on the next line is not a list of names.
    const names = rest.startsWith("\n") ? [] : (NAMES.exec(rest)?.[1].split(/\s*[,|]\s*/) ?? []);
    const listed = names.map((name) => name.replace(/\.$/, ""));
    if (tag === "pure") tags.performs ??= [];
    else if (tag === "affine" || tag === "checked") tags[tag] = true;
    else if (tag === "performs" || tag === "handles" || tag === "defaults" || tag === "multi") {
      (tags[tag] ??= []).push(...listed);
    } else if (tag === "throws") {
      // `@throws when the file is missing` is prose, and declares an `Error`.
      const types = rest.startsWith("{") ? listed : listed.filter((name) => /^[A-Z]\w*[A-Z]/.test(name));
      (tags.throws ??= []).push(...(types.length > 0 ? types : ["Error"]));
    }
  }
}

/** Does a comment above the file's first statement say `@restricted`? */
export function isRestricted(file: TS.SourceFile): boolean {
  const head = file.text.slice(0, (file.statements[0] ?? file.endOfFileToken).getStart(file));
  return /(?:^|[\s*/])@restricted\b/.test(head);
}
