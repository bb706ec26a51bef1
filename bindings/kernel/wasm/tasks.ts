// Writes kernel calls down as tasks.

import type { Export, Task } from "../tasks.js";
import type { Kernels } from "./core.js";

export type { Task, TaskRunner } from "../tasks.js";

/** The task that `describe` makes by calling kernels. They do not run yet, so what they return means nothing. */
export type Recorder = (describe: (kernels: Kernels) => void) => Task;

export function recorderFor(kernels: Kernels): Recorder {
  let task: Task = [];
  const stand = Object.keys(kernels).map((name, index): [string, Export] => [
    name,
    (...values) => task.push(index, values.length, ...values),
  ]);
  const recording = Object.fromEntries(stand) as Kernels;
  return (describe) => {
    task = [];
    describe(recording);
    return task;
  };
}
