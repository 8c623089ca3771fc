import { onCancel } from "../host/cleanup.ts";
import type { Progress } from "../host/progress.ts";

const CLEAR_LINE = "\r\u001b[2K";

/** One line on standard error, rewritten in place. Off a terminal it stays silent. Dispose of it before printing. */
export function showProgress(): Disposable & { report: Progress } {
  const { stderr } = process;
  if (!stderr.isTTY) return { report: () => {}, [Symbol.dispose]() {} };
  return {
    report(step) {
      const line = step.replace(/\p{Cc}/gu, " ").slice(0, (stderr.columns || 80) - 1);
      stderr.write(`${CLEAR_LINE}${line}`);
    },
    ...onCancel(() => stderr.write(CLEAR_LINE)),
  };
}
