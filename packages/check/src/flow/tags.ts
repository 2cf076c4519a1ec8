// The tags of failures. An object that is written with `tag: "NotFound"` remembers that text, so that `catchTags` can
// let pass the failures that it has no handler for. A failure whose tag is not known is taken to be caught.
import { TAG } from "../syntax/ir";
import { Frame, type Demand, type Entry, type Link } from "./activations";
import type { Analysis } from "./analysis";
import { getOne, type Place } from "./objects";
import { Cell, Thing, type Value, type Values } from "./values";

function tagsOf(error: Value): string[] {
  if (!(error instanceof Thing) || error.fields.get("tag")?.writes) return [];
  return [...error.fields.keys()].filter((name) => name.startsWith(TAG)).map((name) => name.slice(TAG.length));
}

/** What is left of a `raise` once `handlers` have had their tags, if anything is. */
export function pastTags(a: Analysis, at: Place, { payload }: Entry, handlers: Values): Partial<Demand> | undefined {
  const isCaught = (tag: string): boolean => handlers.some((object) => getOne(a, at, object, tag).length > 0);
  const left = (payload[0] ? a.read(payload[0]) : []).filter((error) => {
    const tags = tagsOf(error);
    return tags.length > 0 && !tags.some(isCaught);
  });
  if (left.length === 0) return undefined;
  const errors = Object.assign(new Cell(undefined), { values: left });
  return { payload: [errors, ...payload.slice(1)], payloadKey: `tags ${left.map(({ id }) => id)}` };
}

/** The tags that come to the top of `path` through a `catchTags`. */
export function uncaughtTags(path: readonly Link[]): string[] {
  const link = path.find(({ to: { owner }, edge }) => owner instanceof Frame && edge === owner.passage && owner.byTag);
  return link?.to.payloadKey.startsWith("tags") ? [...new Set(link.to.payload[0].values.flatMap(tagsOf))] : [];
}
