/** Puts a fault into the front end's reading of a model. */
import { loadText } from "../../dist/minizinc/load.js";

/** Grounds the text with `written` read as `meant`. The compiler gets the true text, in which all has the same place. */
export async function misread(text, written, meant, load = loadText) {
  const width = Math.max(written.length, meant.length);
  const at = text.lastIndexOf(written);
  const having = (part) => text.slice(0, at) + part.padEnd(width) + text.slice(at + written.length);
  const loaded = await load(having(meant));
  loaded.files[0].file.text = having(written);
  return loaded;
}
