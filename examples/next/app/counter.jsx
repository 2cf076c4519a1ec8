"use client";

import { useState } from "react";
import { numbersTo } from "./count.js";

export function Counter() {
  const [last, setLast] = useState(2);
  return <button onClick={() => setLast(last + 1)}>{`client: ${numbersTo(last).join(" ")}`}</button>;
}
