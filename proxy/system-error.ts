const PLAIN_WORDS: Record<string, string> = {
  EACCES: 'permission denied',
  EADDRINUSE: 'it is already in use',
  EISDIR: 'it is a folder',
  ENOENT: 'it does not exist',
  ENOTDIR: 'part of the path is not a folder',
  EROFS: 'the file system is read-only',
};

/** The `code` that Node and its libraries put on an error, or `''`. */
export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function plainCause(error: unknown): string {
  return PLAIN_WORDS[errorCode(error)] ?? (error instanceof Error ? error.message : String(error));
}
