/** Ends a message with the place where the manual explains its code. The build tools load this without the runtime. */
export const explained = (message: string, code: string): string =>
  `${message}\nSee ${code} in node_modules/effc/docs/troubleshooting.md`;
