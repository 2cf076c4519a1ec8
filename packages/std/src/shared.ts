// What the ES module and CommonJS builds must have in common, when one process loads both.
import { shared } from "@effc/internal";

/** The number changes with the shape of the records that are shared. */
export const common = <T>(name: string, make: () => T): T => shared(`std 1 ${name}`, make);
