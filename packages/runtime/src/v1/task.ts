import type { Task } from "../async/task";
import { WholeTask } from "../async/whole-task";
import { hideClass } from "../hidden";

/** Stored output does not say which of its `await`s are in clean-up code, so none of them is ever cut short. */
class StoredTask extends WholeTask {
  override suspend(...value: [unknown?]): unknown {
    return value.length === 0 ? this.end() : this.pause(value[0]);
  }

  override resume<T>(value?: T): T {
    return this.restore(value)!;
  }

  static {
    hideClass(this);
  }
}

export const task = (): Task => new StoredTask(false, false);
