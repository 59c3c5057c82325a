/** The problems on which gains are measured, each with data to tune on and other data. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const byName = new Intl.Collator("en", { numeric: true }).compare;

/**
 * Each folder with one model and at least four data files. The choice runs nothing: four files, evenly spaced through the
 * smaller half by size. The first and third are tuned on.
 */
export function problemsIn(root) {
  const folders = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders
    .map(({ name }) => name)
    .sort(byName)
    .flatMap((name) => {
      const files = readdirSync(join(root, name), { recursive: true }).map((file) => join(root, name, file));
      const [models, data] = [/\.mzn$/, /\.(dzn|json)$/].map((kind) => files.filter((file) => kind.test(file)));
      if (models.length !== 1 || data.length < 4) return [];
      data.sort((a, b) => statSync(a).size - statSync(b).size || byName(a, b));
      const last = Math.max(4, Math.ceil(data.length / 2)) - 1;
      const [a, b, c, d] = [0, 1, 2, 3].map((k) => data[Math.round((k * last) / 3)]);
      return [{ name, model: models[0], tuning: [a, c], heldOut: [b, d] }];
    });
}
