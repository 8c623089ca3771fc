import { KIB, MIB } from "../../input/size.ts";
import type { Flavour, ToolchainName } from "../environment.ts";

export type CilkTarget = { toolchain: ToolchainName; flavour: Flavour };

export type CilkRunSettings = {
  env: Record<string, string>;
  fixedAddresses: boolean;
  /** Threads that the runtime starts, to be added to the limit on processes. */
  extraProcesses: number;
  /** ThreadSanitizer lays out memory on the assumption that the stack is of a modest size. */
  maxStackMiB: number | null;
  captureBytes: number;
  /** The file in the work folder to which the program writes Cilkscale's CSV. */
  toolOutputFile: string | null;
};

/** What a run of a build of this flavour needs from the sandbox. */
export function cilkRunSettings({ toolchain, flavour }: CilkTarget, workers: number): CilkRunSettings {
  const usesThreadSanitizer = flavour === "races" && toolchain === "portable";
  const toolOutputFile = flavour === "work-span" || flavour === "region-timing" ? TOOL_OUTPUT_FILE : null;
  return {
    env: {
      CILK_NWORKERS: String(workers),
      ...DEEP_RECURSION,
      ...(flavour === "races" && RACE_DETECTOR_ENV[toolchain]),
      ...(toolOutputFile && { CILKSCALE_OUT: toolOutputFile }),
    },
    fixedAddresses: usesThreadSanitizer,
    extraProcesses: workers + (usesThreadSanitizer ? RACE_THREADS : 0),
    maxStackMiB: usesThreadSanitizer ? 64 : null,
    captureBytes: flavour === "races" ? MAX_TOOL_OUTPUT_BYTES : 64 * KIB,
    toolOutputFile,
  };
}

export const MAX_TOOL_OUTPUT_BYTES = MIB;

const TOOL_OUTPUT_FILE = "cilkscale.csv";

/** Twice the live threads of native/cilk/runtime/races.cpp: one that has finished takes a moment to die. */
const RACE_THREADS = 128;

/** The largest that OpenCilk takes. Its defaults overflow silently at about 1,000 nested spawns. */
const DEEP_RECURSION = { CILK_STACKSIZE: "8192000", CILK_DEQDEPTH: "99999" };

const RACE_DETECTOR_ENV = {
  opencilk: { CILKSAN_COLOR_REPORT: "0" },
  portable: {
    // Like Cilksan, let the program end as it would. By default the sanitizer also sleeps for a second at exit.
    TSAN_OPTIONS: [
      "exitcode=0 handle_segv=0 handle_sigbus=0 handle_sigfpe=0",
      "atexit_sleep_ms=0 color=never report_thread_leaks=0 detect_deadlocks=0 history_size=4",
    ].join(" "),
  },
} satisfies Record<ToolchainName, Record<string, string>>;
