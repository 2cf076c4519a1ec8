// Some modules of a compiled workspace keep books, and call nothing that could suspend. The compiler cannot see that,
// since they call methods, and their twins would be dead weight in every bundle.
import { parse } from "@babel/parser";
import { isFunction, traverseFast } from "@babel/types";

/** Where the functions of all but `modules` start in the bundle `code`, in which a comment opens each module. */
export function functionsOutside(modules, code) {
  const { program, comments } = parse(code, { sourceType: "module" });
  const regions = comments.filter(({ value }) => /^\S* packages\/\S+\.ts$/.test(value));
  const listed = modules.map((module) => regions.find(({ value }) => value.endsWith(`/src/${module}`)));
  const isDirect = ({ start }) => listed.includes(regions.findLast(({ end }) => end < start) ?? null);
  const places = [];
  traverseFast(program, (node) => {
    if (isFunction(node) && !isDirect(node)) places.push(`${node.loc.start.line}:${node.loc.start.column}`);
  });
  return places;
}
