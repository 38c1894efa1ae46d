/** Names for the objects of a file, by their classes. By custom a system is its matrix and then its right-hand side. */
export function nameObjects(classes: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return classes.map((className, k) => {
    counts.set(className, (counts.get(className) ?? 0) + 1);
    const customary = classes[0] === "Mat" && (k === 0 || (k === 1 && className === "Vec"));
    return customary ? "Ab"[k] : `${className}${counts.get(className)}`;
  });
}

/** The name that PETSc makes up for an object that has none, such as Mat_0x84000000_0. */
export const MADE_UP_NAME = /^(Mat|Vec)_(0x)?[\da-f]+_\d+$/i;
