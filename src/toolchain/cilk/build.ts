import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { packagePath } from "../../host/package-path.ts";
import type { SourceFile } from "../../problem/problem.ts";
import type { BuildReport } from "../../result/build.ts";
import type { Flavour, Toolchain, ToolchainName } from "../environment.ts";
import { lowerProgram } from "./lower.ts";
import type { CilkTarget } from "./run.ts";

export type CilkOptions = CilkTarget & {
  language: "c" | "cpp";
  /** Of the portable toolchain's compiler. Default: gcc. */
  family?: Toolchain["family"];
  /** The compiler's log of each try that failed while `canFallBack`. Each one leaves more of the program serial. */
  failedLogs?: readonly string[];
  /** For a harness, which calls what <forkjudge_cilk.h> declares. */
  withHooks?: boolean;
};

export type CilkBuild = {
  /** What to compile, with the paths and line numbers of the originals. */
  sources: readonly SourceFile[];
  /** Our headers, to be put beside the sources. */
  support: readonly SourceFile[];
  /** These follow the language's own flags, and so override them. */
  compileFlags: string[];
  /** These follow the objects. */
  linkFlags: string[];
  runtime: CilkRuntime | null;
  usesCilk: boolean;
  serialized: BuildReport["serialized"];
  /** Whether a failure to build may be the lowering's fault, so that it must be tried again with its log. */
  canFallBack: boolean;
};

/** Running the C++ compiler with `args` among `files` makes the object `output`, which programs link. */
export type CilkRuntime = { files: readonly SourceFile[]; args: string[]; output: string };

/** What a C or C++ build needs in order to be Cilk, for a toolchain and a flavour. */
export function prepareCilk(sources: readonly SourceFile[], options: CilkOptions): CilkBuild {
  const usesCilk = mention(sources, /cilk/i);
  const untouched = { sources, usesCilk, serialized: [], canFallBack: false };
  if (!usesCilk && !isInstrumented(options)) {
    return { ...untouched, support: [], compileFlags: [], linkFlags: [], runtime: null };
  }
  return options.toolchain === "opencilk"
    ? { ...untouched, ...openCilkBuild(options) }
    : { ...untouched, ...portableBuild(sources, options) };
}

const mention = (sources: readonly SourceFile[], pattern: RegExp) =>
  sources.some(({ bytes }) => pattern.test(Buffer.from(bytes).toString("latin1")));

/** Such a build needs its runtime whether or not the program spawns. */
const isInstrumented = ({ flavour, withHooks = false }: CilkOptions) =>
  withHooks || (flavour !== "plain" && flavour !== "debug");

/** The folder, beside the sources, that holds our files. */
const SUPPORT_FOLDER = ".cilk";

/** Every flag goes on both the compile and the link command. */
const FLAVOUR_FLAGS = {
  opencilk: {
    plain: ["-fopencilk"],
    debug: ["-fopencilk"],
    // Cilksan reports false races in vectorised and unrolled loops, and crashes the compiler at -O0.
    races: [
      "-fopencilk",
      "-fsanitize=cilk",
      "-Og",
      "-g",
      "-fno-vectorize",
      "-fno-slp-vectorize",
      "-fno-unroll-loops",
    ],
    "work-span": ["-fopencilk", "-fcilktool=cilkscale"],
    "region-timing": ["-fopencilk", "-fcilktool=cilkscale-benchmark"],
  },
  portable: {
    plain: [],
    debug: [],
    // Line tables are all that a report needs.
    races: ["-fsanitize=thread", "-O1", "-g1"],
    "work-span": ["-D__cilkscale__"],
    "region-timing": ["-D__cilkscale__"],
  },
} satisfies Record<ToolchainName, Record<Flavour, string[]>>;

const FAMILY_FLAGS = {
  gcc: {
    withoutQuotes: "-fno-diagnostics-show-caret",
    reducerInPrintf: ["-Werror=conditionally-supported"],
    // An access that is hoisted out of its loop loses its line.
    races: ["-fno-tree-loop-im"],
  },
  clang: { withoutQuotes: "-fno-caret-diagnostics", reducerInPrintf: [], races: [] },
} satisfies Record<Toolchain["family"], unknown>;

const TBB = ["-ltbb"];

const PORTABLE_RUNTIMES = {
  plain: { source: "parallel.cpp", defines: [], libraries: TBB },
  debug: { source: "parallel.cpp", defines: [], libraries: TBB },
  "region-timing": { source: "parallel.cpp", defines: ["-DFORKJUDGE_REGION_TIMING"], libraries: TBB },
  races: { source: "races.cpp", defines: [], libraries: [] },
  "work-span": { source: "work-span.cpp", defines: [], libraries: [] },
} satisfies Record<Flavour, { source: string; defines: string[]; libraries: string[] }>;

function openCilkBuild({ flavour, withHooks }: CilkOptions) {
  const flags = FLAVOUR_FLAGS.opencilk[flavour];
  return {
    support: withHooks ? supportFiles("hooks") : [],
    compileFlags: [...flags, ...(withHooks ? includeFlags("hooks") : [])],
    linkFlags: [...flags],
    runtime: withHooks ? runtimeFrom("opencilk/hooks.cpp", ["hooks", "opencilk"], flags) : null,
  };
}

function portableBuild(sources: readonly SourceFile[], options: CilkOptions) {
  const { flavour, language, family = "gcc", failedLogs } = options;
  const lowered = lowerProgram(sources, { language, serialBecause: reasonForSerial(options), failedLogs });
  const familyFlags = FAMILY_FLAGS[family];
  const { source, defines, libraries } = PORTABLE_RUNTIMES[flavour];
  const flags = FLAVOUR_FLAGS.portable[flavour];
  const isC = language === "c";
  // Including <cilk/cilk.h> is no reason to load oneTBB at each start.
  const needsRuntime =
    lowered.isParallel || isInstrumented(options) || mention(sources, /cilk_api\.h|cilkscale\.h/);
  return {
    sources: lowered.sources,
    serialized: lowered.serialized,
    usesCilk: lowered.usesCilk,
    canFallBack: lowered.isParallel,
    support: supportFiles("hooks", "include"),
    compileFlags: [
      ...flags,
      ...includeFlags("hooks", "include"),
      ...["-include", `${SUPPORT_FOLDER}/include/forkjudge/prelude.h`],
      // A warning would quote the lowered line. Errors come from the serial projection, whose lines are untouched.
      lowered.isParallel ? familyFlags.withoutQuotes : "-D__FJ_SERIAL",
      // A reducer handed to printf would print rubbish; as an error, it leads to the serial projection.
      ...(lowered.hasReducers && !isC ? familyFlags.reducerInPrintf : []),
      ...(flavour === "races" ? familyFlags.races : []),
    ],
    linkFlags: [
      ...flags,
      // In C a loop's body becomes a nested function, which GCC calls through a few instructions on the stack.
      ...(isC && lowered.isParallel ? ["-Wl,-z,execstack"] : []),
      ...(needsRuntime ? [...libraries, "-lstdc++", "-lm", "-pthread"] : []),
    ],
    runtime: needsRuntime ? runtimeFrom(`runtime/${source}`, ["hooks", "include", "runtime"], defines) : null,
  };
}

function reasonForSerial({ language, family }: CilkOptions): string | null {
  return language === "c" && family === "clang" ? "lowering C needs GCC, and the compiler is clang" : null;
}

function runtimeFrom(source: string, folders: string[], flags: readonly string[]): CilkRuntime {
  const output = "cilk-runtime.o";
  const common = ["-std=c++17", "-O2", "-Wall", "-Wextra", "-fPIE", ...includeFlags(...folders)];
  return {
    files: supportFiles(...folders),
    args: [...common, ...flags, "-c", `${SUPPORT_FOLDER}/${source}`, "-o", output],
    output,
  };
}

const includeFlags = (...folders: string[]) =>
  folders.flatMap((folder) => ["-isystem", `${SUPPORT_FOLDER}/${folder}`]);

const filesByFolder = new Map<string, SourceFile[]>();

function supportFiles(...folders: string[]): SourceFile[] {
  return folders.flatMap((folder) => {
    const files = filesByFolder.get(folder) ?? readFolder(packagePath("native", "cilk", folder));
    filesByFolder.set(folder, files);
    return files;
  });
}

function readFolder(folder: string): SourceFile[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return readFolder(path);
    return {
      path: join(SUPPORT_FOLDER, relative(packagePath("native", "cilk"), path)),
      bytes: readFileSync(path),
    };
  });
}
