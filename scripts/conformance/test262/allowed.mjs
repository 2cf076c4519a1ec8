// The only reasons for which a test that Node passes may fail. docs/conformance.md explains each.
const ALLOWED = [
  {
    reason: "performs while Array.prototype[Symbol.iterator] is deleted or replaced",
    tests: /-array-prototype\.js$/,
    ways: ["suspended"],
  },
  {
    reason: "reads `callee` or `caller` from an `arguments` object that was passed on",
    tests: /arguments-object\/(10\.6-13-a-[23]|S10\.6_A4)\.js$/,
    ways: ["suspended"],
  },
];

export const reasonFor = (name, way) => ALLOWED.find(({ tests, ways }) => tests.test(name) && ways.includes(way))?.reason;
