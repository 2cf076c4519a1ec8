// The only reasons for which a test that Node passes may fail. docs/conformance.md explains each.
const ALLOWED = [
  {
    reason: "performs while Array.prototype[Symbol.iterator] is deleted or replaced",
    tests: /-array-prototype\.js$/,
    ways: ["suspended"],
  },
  {
    reason: "reads the non-standard `caller` of a function that a twin called",
    tests: /arguments-object\/10\.6-13-a-[23]\.js$/,
    ways: ["handled", "suspended"],
  },
];

export const reasonFor = (name, way) => ALLOWED.find(({ tests, ways }) => tests.test(name) && ways.includes(way))?.reason;
