/** An error in plain words, with what to do about it on this page. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.name === "MemoryError") return `${error.message} Try a smaller size, or an iterative method.`;
  if ("option" in error && error.option !== undefined) return `${error.message} Settle this under “Reading options”.`;
  return error.message;
}
