// Installs the dependencies when a fresh clone lacks them, so that `npm start` and `npm test` need no first step.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const names = Object.keys({ ...dependencies, ...devDependencies });
if (names.some((name) => !existsSync(`node_modules/${name}/package.json`))) {
  execSync("npm ci --include=dev --no-audit --no-fund --loglevel=warn", { stdio: ["ignore", 2, 2] });
}
