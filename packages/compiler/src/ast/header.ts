import type * as t from "@babel/types";

/** Tools read these only above a file's first statement. */
const PRAGMA =
  /^!|^\/\s*<|@(jsx\w*|flow|noflow|ts-(no)?check|ts-self-types|\w+-environment|refresh|license|preserve)\b/;

/** The comments that open a file and speak of all of it: those up to the last pragma, or the last blank line. */
export function headerOf({ body }: t.Program): t.Comment[] {
  const first = body.find(({ loc }) => loc);
  const comments = first?.leadingComments ?? [];
  const endsHeader = ({ value, loc }: t.Comment, index: number): boolean => {
    const next = (comments[index + 1] ?? first).loc;
    return PRAGMA.test(value) || Boolean(loc && next && next.start.line > loc.end.line + 1);
  };
  return comments.slice(0, comments.findLastIndex(endsHeader) + 1);
}
