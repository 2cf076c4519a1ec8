import { effect } from "effc";
import { reader, writer } from "effc/std";

export const Environment = reader("Environment");
export const Trace = writer("Trace");
export const Stock = effect("Stock", { levelOf: "once", adjust: "once" });
export const Clock = effect("Clock", { now: "once" });
export const Metrics = effect("Metrics", { count: "once" });
export const Flags = effect("Flags", { isOn: "once" });
export const Tenant = reader("Tenant");
export const Locale = reader("Locale");
export const Turn = effect("Turn", { pass: "once" });
export const Syntax = effect("Syntax", { reject: "once" });
