import { transcript } from "../app/orders.ts";

document.querySelector("#order")!.textContent = transcript("large", "tea");

import.meta.hot?.accept();
