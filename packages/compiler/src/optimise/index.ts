import type * as t from "@babel/types";
import type { Call } from "../analyse/model";
import type { Context } from "../lower/context";
export function optimiseCall(_ctx: Context, _call: Call): t.Expression | undefined { return undefined; }
