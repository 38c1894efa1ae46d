import { fileURLToPath } from "node:url";

/** A path within the app. This file is one folder deep both as source and when bundled. */
export const appPath = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
