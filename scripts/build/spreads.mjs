// V8 clones an object that opens a literal, as in `{ ...node, body }`. Where objects of many shapes pass through, the
// clones get shapes of their own, and every later look at them misses the engine's caches. A literal that opens with
// `...null` is filled property by property instead, so equal objects share a shape.
function* spreadsIn(node) {
  if (node?.type === "ObjectExpression" && node.properties[0]?.type === "SpreadElement") yield node.properties[0].start;
  for (const child of Object.values(node ?? {})) if (typeof child === "object") yield* spreadsIn(child);
}

export const sharedShapes = {
  name: "shared-shapes",
  // At any earlier stage, the bundler would take them out again as dead code.
  generateBundle(_options, bundle) {
    for (const chunk of Object.values(bundle)) {
      const { code } = chunk;
      const places = [0, ...spreadsIn(this.parse(code))].sort((a, b) => a - b);
      chunk.code = places.map((place, index) => code.slice(place, places[index + 1])).join("...null, ");
    }
  },
};
