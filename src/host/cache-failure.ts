/** The cache only saves time, so a missing entry, one that another judge just removed, or a full disk is no fault. */
export function unlessCacheFails<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch (error) {
    if (error instanceof Error && "syscall" in error) return undefined;
    throw error;
  }
}
