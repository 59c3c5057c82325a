/** Loads a model as it would be after some changes, without writing it. */

import { Deadline } from "../../host/deadline.js";
import { Gatherer } from "../files.js";
import type { Loaded } from "../load.js";
import { loadFrom } from "../load.js";
import type { Changes } from "./assemble.js";
import { assemble } from "./assemble.js";

/** With the data of `given`. Throws `InputError`, and `Timeout` at the deadline in force. */
export function loadChanged(original: Loaded, changes: Changes, given: Loaded = original): Loaded {
  const [[main, ...rest], text] = [given.files, assemble(original, changes)];
  const read = (path: string): Uint8Array | undefined =>
    path === main.path ? Buffer.from(text) : rest.find((file) => file.path === path)?.bytes;
  return loadFrom(new Gatherer({ ...given.input, contents: undefined }, { read }), Deadline.inForce);
}
