/**
 * The program of a solving thread, as text. A bundler for Node need not emit a worker's file, but it keeps a string.
 * scripts/embed-worker.mjs fills it in, and the manifest's `browser` field leaves it out of bundles for browsers.
 */
export const program: string | undefined = undefined;
