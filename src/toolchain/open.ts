import { openBackend } from "../sandbox/backend.ts";
import { detectToolchain } from "./detect.ts";
import type { Environment, EnvironmentOptions } from "./environment.ts";
import { languagesWith } from "./language-settings.ts";

/** What it learns about compilers is cached, so that it starts no process the second time. */
export async function openEnvironment(options: EnvironmentOptions = {}): Promise<Environment> {
  const languages = languagesWith(options.languages ?? {});
  const backend = await openBackend({ sandbox: options.sandbox, image: options.image });
  const toolchain = await detectToolchain(backend, options.toolchain);
  // Each sandbox belongs to whoever started it, so there is nothing to stop here.
  return { backend, toolchain, languages, [Symbol.asyncDispose]: async () => {} };
}
