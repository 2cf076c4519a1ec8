import { numbersTo } from "./count.js";
import { Counter } from "./counter.jsx";

export default function Page() {
  return (
    <main>
      <p>{`server: ${numbersTo(4).join(" ")}`}</p>
      <Counter />
    </main>
  );
}
