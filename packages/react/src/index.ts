// `effc/react`: handlers for a subtree, and hooks that run under them.
export { Handlers } from "./handlers";
export { useHandled } from "./use-handled";
export { type Task, useTask } from "./use-task";
