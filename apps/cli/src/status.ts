/** The exit statuses. */
export const STATUS = { done: 0, notConverged: 1, refused: 2, internalError: 3 } as const;

export type Status = (typeof STATUS)[keyof typeof STATUS];

/** The flags do not fit each other, or do not fit the files. The message is in the command's own terms. */
export class UsageError extends Error {
  override name = "UsageError";
}
