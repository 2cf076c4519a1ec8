import { effect } from "effc";
import { failure, reader, state } from "effc/std";

export const Pricing = effect("Pricing", { priceOf: "once", taxOn: "once" });
export const Logger = effect("Logger", { info: "once" });
export const Board = effect("Board", { pickRow: "multi", giveUp: "once" });
export const CurrentUser = reader("CurrentUser");
export const Steps = state("Steps");
export const BadField = failure("BadField");
