/** Remembering what was computed from an object, for as long as the object lives. */

export function memoized<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    const value = known.get(key);
    if (value !== undefined) return value;
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}
