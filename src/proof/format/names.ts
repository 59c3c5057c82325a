/** File names made from users' names. */

/** `03-IY2`: unique by its number, and safe on every file system whatever the name holds. */
export function fileStem(index: number, name: string): string {
  const safe = name.replace(/[^A-Za-z0-9]+/g, "_").slice(0, 40);
  return `${String(index).padStart(2, "0")}-${safe}`;
}
