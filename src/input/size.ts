export const KIB = 1024;
export const MIB = 1024 * KIB;

export function formatBytes(bytes: number): string {
  if (bytes < KIB) return `${bytes} bytes`;
  const [amount, unit] = bytes < MIB ? [bytes / KIB, "KiB"] : [bytes / MIB, "MiB"];
  return `${Number(amount.toFixed(1))} ${unit}`;
}
