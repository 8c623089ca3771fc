import { join } from "node:path";
import type { SourceFile } from "../problem/problem.ts";
import { requireBuilt, runBuildStep } from "./build-step.ts";
import { type CilkRuntime, prepareCilk } from "./cilk/build.ts";
import { filesIn } from "./entry-point.ts";
import type { Environment, Flavour } from "./environment.ts";
import { BINARY, type Language } from "./languages.ts";
import { DEBUG_ENV, nativeFlags } from "./native.ts";
import { asArgument, courseMountsOf, type Recipe } from "./recipe.ts";

/** A whole program in C or C++, with or without Cilk. `serial` asks for its serial projection. */
export async function nativeRecipe(
  language: Language,
  sources: readonly SourceFile[],
  environment: Environment,
  { flavour, serial = false }: { flavour: Flavour; serial?: boolean },
): Promise<Recipe> {
  const { toolchain } = environment;
  const code = language.code === "c" ? "c" : "cpp";
  const compiler = code === "c" ? toolchain.cc : toolchain.cxx;
  const flags = nativeFlags(code, environment, flavour);
  const cilk = prepareCilk(sources, { toolchain: toolchain.name, flavour, language: code, serial });
  const objects = cilk.runtime ? [await buildRuntime(cilk.runtime, environment)] : [];
  const units = filesIn(language, sources).map(({ path }) => asArgument(path));
  const command = [
    ...[compiler.command, ...flags.compile, ...cilk.compileFlags, "-iquote", "."],
    ...["-x", code === "c" ? "c" : "c++", ...units, "-x", "none", ...objects.map(({ path }) => path)],
    ...["-o", BINARY, ...cilk.linkFlags, ...flags.link],
  ];
  const mounts = [...compiler.mounts, ...courseMountsOf(language)];
  return {
    step: {
      files: [...cilk.sources, ...cilk.support],
      inputs: objects,
      commands: [command],
      outputs: [...new Set([BINARY, ...sources.map(({ path }) => path)])],
      tools: [{ ...compiler, mounts }],
      env: language.env,
    },
    mounts,
    env: flavour === "debug" ? DEBUG_ENV : {},
    usesCilk: cilk.usesCilk,
    serialized: cilk.serialized,
    vectorized: flavour === "plain",
    fallback:
      cilk.canFallBack && !serial
        ? () => nativeRecipe(language, sources, environment, { flavour, serial: true })
        : null,
  };
}

/** The runtime's object, as an input of the step that links it. */
export async function buildRuntime({ files, args, output }: CilkRuntime, environment: Environment) {
  const commands = [[environment.toolchain.cxx.command, ...args]];
  const outcome = await runBuildStep({ files, commands, outputs: [output] }, environment);
  const folder = requireBuilt(outcome, "The Cilk runtime, which needs oneTBB (libtbb-dev),");
  return { path: output, hostPath: join(folder, output) };
}
