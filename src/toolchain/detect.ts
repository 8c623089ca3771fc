import { basename, dirname, join, resolve } from "node:path";
import { SetupError } from "../input/setup-error.ts";
import type { SandboxBackend } from "../sandbox/sandbox.ts";
import type { Tool, Toolchain, ToolchainName } from "./environment.ts";
import { installedTool } from "./host-tools.ts";
import { askTool, findTool } from "./tools.ts";

const OPENCILK_FOLDER = "/opt/opencilk";

const SYSTEM_COMPILERS = [
  { cc: "gcc", cxx: "g++" },
  { cc: "clang", cxx: "clang++" },
];

const ANALYSIS_TOOLS = {
  opencilk: { raceTool: "Cilksan", workSpanTool: "Cilkscale" },
  portable: { raceTool: "ThreadSanitizer", workSpanTool: "forkjudge" },
} satisfies Record<ToolchainName, Pick<Toolchain, "raceTool" | "workSpanTool">>;

type Compilers = { cc: Tool; cxx: Tool };

/** With no name: OpenCilk where it is installed, and else the system's compiler. */
export async function detectToolchain(backend: SandboxBackend, asked?: ToolchainName): Promise<Toolchain> {
  const openCilk = asked === "portable" ? null : await findOpenCilk(backend);
  if (openCilk) return describe("opencilk", openCilk, backend);
  if (asked === "opencilk") {
    throw new SetupError(
      `The opencilk toolchain was asked for, but there is no OpenCilk in ${OPENCILK_FOLDER} or on the PATH. ` +
        "Set OPENCILK_COMPILER_DIR to where it is installed, use an image that has it, or choose the portable toolchain.",
    );
  }
  for (const names of SYSTEM_COMPILERS) {
    const compilers = await findBoth((name) => findTool(name, backend), names);
    if (compilers) return describe("portable", compilers, backend);
  }
  throw new SetupError("No C and C++ compiler was found. Install gcc and g++, or clang.");
}

async function findOpenCilk(backend: SandboxBackend): Promise<Compilers | null> {
  const stated = process.env.OPENCILK_COMPILER_DIR;
  if (!stated) return (await openCilkIn(OPENCILK_FOLDER, backend)) ?? openCilkOnPath(backend);
  const folder = resolve(stated);
  const compilers = await openCilkIn(basename(folder) === "bin" ? dirname(folder) : folder, backend);
  if (compilers) return compilers;
  throw new SetupError(
    `OPENCILK_COMPILER_DIR is ${stated}, but no bin/clang and bin/clang++ that accept -fopencilk are there. ` +
      "Point it at an OpenCilk installation, or unset it.",
  );
}

function openCilkIn(folder: string, backend: SandboxBackend): Promise<Compilers | null> {
  const find = async (name: string) =>
    backend.name === "container"
      ? findTool(join(folder, "bin", name), backend)
      : installedTool(join(folder, "bin", name), folder);
  return openCilkBy(find, backend);
}

const openCilkOnPath = (backend: SandboxBackend) => openCilkBy((name) => findTool(name, backend), backend);

/** OpenCilk's `--version` is that of any clang. Only the flag tells them apart. */
async function openCilkBy(find: Finder, backend: SandboxBackend): Promise<Compilers | null> {
  const compilers = await findBoth(find, { cc: "clang", cxx: "clang++" });
  if (!compilers) return null;
  const probe = ["-fopencilk", "-fsyntax-only", "-x", "c++", "/dev/null"];
  return (await askTool(compilers.cxx, probe, backend)) === null ? null : compilers;
}

type Finder = (name: string) => Promise<Tool | null>;

async function findBoth(find: Finder, names: { cc: string; cxx: string }): Promise<Compilers | null> {
  const cxx = await find(names.cxx);
  const cc = cxx && (await find(names.cc));
  return cc && cxx && { cc, cxx };
}

async function describe(
  name: ToolchainName,
  compilers: Compilers,
  backend: SandboxBackend,
): Promise<Toolchain> {
  const version = await askTool(compilers.cxx, ["--version"], backend);
  if (version === null) {
    throw new SetupError(`${compilers.cxx.command} --version fails in the sandbox. Reinstall the compiler.`);
  }
  const compiler = version.split("\n", 1)[0] ?? "";
  const family = name === "opencilk" || compiler.includes("clang") ? "clang" : "gcc";
  return { name, compiler, family, ...ANALYSIS_TOOLS[name], ...compilers };
}
