import type { Environment, Flavour, Toolchain } from "./environment.ts";

export type NativeLanguage = "c" | "cpp";

const VECTORISATION_REMARKS = {
  gcc: "-fopt-info-vec-optimized",
  clang: "-Rpass=loop-vectorize",
} satisfies Record<Toolchain["family"], string>;

const SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"];
/** At -O1 GCC drops a store that nothing reads, and the fault with it. */
const DEBUG_FLAGS = [...SANITIZERS, "-Og", "-g", "-fno-omit-frame-pointer", "-D_GLIBCXX_ASSERTIONS"];

/** Leaks harm no verdict, and looking for them needs ptrace, which the sandbox refuses. */
export const DEBUG_ENV = {
  ASAN_OPTIONS: "detect_leaks=0:color=never:handle_abort=1:handle_sigill=1",
  UBSAN_OPTIONS: "print_stacktrace=1",
};

const isForLinker = (flag: string) => /^-(l|L|Wl,)/.test(flag);

/** The language's flags for a flavour. Cilk's go after `compile`, and `link` after the objects. */
export function nativeFlags(
  language: NativeLanguage,
  { languages, toolchain }: Environment,
  flavour: Flavour,
): { compile: string[]; link: string[] } {
  const flags = languages.find(({ code }) => code === language)?.flags ?? [];
  const remarks = flavour === "plain" ? [VECTORISATION_REMARKS[toolchain.family]] : [];
  const isDebug = flavour === "debug";
  return {
    compile: [
      ...flags.filter((flag) => !isForLinker(flag)),
      "-pthread",
      ...remarks,
      ...(isDebug ? DEBUG_FLAGS : []),
    ],
    link: [
      ...flags.filter((flag) => isForLinker(flag) || flag === "-fopenmp"),
      "-pthread",
      "-lm",
      ...(isDebug ? SANITIZERS : []),
    ],
  };
}
