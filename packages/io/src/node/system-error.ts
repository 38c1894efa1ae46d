import { refuse } from "../errors";

const REASONS: Record<string, string> = {
  EACCES: "Permission is denied.",
  EPERM: "Permission is denied.",
  EISDIR: "It is a folder, not a file.",
  ENOTDIR: "Part of the path is a file, not a folder.",
  ENOSPC: "The disk is full.",
  EROFS: "The file system is read-only.",
  ENAMETOOLONG: "The name is too long.",
};

/** Puts an error of the operating system into plain words, and passes any other on. */
export function refuseSystemError(cause: unknown, whenMissing = "There is no such file."): never {
  const { code, syscall, message } = cause as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) throw cause;
  return refuse(code === "ENOENT" ? whenMissing : (REASONS[code] ?? `${message}.`), { cause });
}
