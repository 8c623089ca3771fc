import type { SandboxBackend, SandboxName } from "../sandbox/sandbox.ts";

/** Where and with what programs are built and run. One is opened per command, and disposed at its end. */
export type Environment = AsyncDisposable & {
  backend: SandboxBackend;
  toolchain: Toolchain;
};

export type EnvironmentOptions = {
  sandbox?: SandboxName;
  /** For the container sandbox. */
  image?: string;
  toolchain?: ToolchainName;
};

export const TOOLCHAIN_NAMES = ["opencilk", "portable"] as const;
export type ToolchainName = (typeof TOOLCHAIN_NAMES)[number];

export type Toolchain = {
  name: ToolchainName;
  /** The first line of the C++ compiler's `--version`. */
  compiler: string;
  raceTool: "Cilksan" | "ThreadSanitizer";
  workSpanTool: "Cilkscale" | "forkjudge";
};

/**
 * What a build is for. `work-span` and `region-timing` write Cilkscale's two kinds of CSV to the file named by
 * CILKSCALE_OUT; `races` reports on standard error; `debug` has the address and undefined-behaviour sanitizers.
 */
export type Flavour = "plain" | "races" | "work-span" | "region-timing" | "debug";
