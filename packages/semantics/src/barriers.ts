// The frames that no continuation can hold. Each phrase completes "a continuation cannot be captured through …".

export const BARRIERS = {
  // Code that the language runs by itself, and so never as a twin.
  getter: "a getter",
  setter: "a setter",
  constructor: "a constructor",
  field: "a field's initialiser",
  staticPart: "a static initialiser",
  enum: "an enum",
  namespace: "a namespace",
  topLevel: "the top level",
  proxy: "a Proxy",
  trap: "a Proxy trap",
  conversion: "a conversion to a primitive",
  iteration: "an iterator that a native function drives",

  // Code that would mean something else in a twin.
  superCall: "code that calls super()",
  superDelete: "code that deletes from super",
  callee: "code that reads arguments.callee",
  assignsArguments: "an arrow that assigns to `arguments`",
  dynamicScope: "code with `with` or a direct `eval` in it",
  jsxThis: "JSX that is left to the host, and whose factory is a member of `this`",
  yieldInPattern: "a generator that yields inside an array pattern or the target of a `for…of`",
  neitherTwin: "code that neither kind of twin can hold",

  // Frames of the platform. The table of built-ins names others.
  native: "a native callback",
  eventLoop: "a callback of the event loop",
  emitter: "an event emitter",
  iteratorHelper: "an iterator helper",
} as const;

export type Barrier = (typeof BARRIERS)[keyof typeof BARRIERS];
