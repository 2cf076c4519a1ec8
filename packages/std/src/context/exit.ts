import { abortOf } from "@effc/internal";

/** How a body has ended. `"raised"` covers every abort, and has an `error` when that is a typed failure. */
export type Exit =
  | { readonly ok: true }
  | { readonly ok: false; readonly how: "threw" | "raised"; readonly error: unknown }
  | { readonly ok: false; readonly how: "cancelled"; readonly error?: undefined };

export const CANCELLED: Exit = { ok: false, how: "cancelled" };

/** `thrown` holds what has left the body, if anything has. */
export const exitOf = (thrown: [unknown] | undefined): Exit => {
  if (thrown === undefined) return { ok: true };
  const abort = abortOf(thrown[0]);
  if (abort === undefined) return { ok: false, how: "threw", error: thrown[0] };
  if (abort.clause === undefined) return CANCELLED;
  return { ok: false, how: "raised", error: abort.clause.operation.name === "raise" ? abort.args[0] : undefined };
};
