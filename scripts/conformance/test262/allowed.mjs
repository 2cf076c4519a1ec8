// The only reasons for which a test that Node passes may fail. docs/conformance.md explains each.
export const ALLOWED = [
];

export const reasonFor = (name, failure) =>
  ALLOWED.find(({ tests, message }) => tests.test(name) && message.test(failure))?.reason;
