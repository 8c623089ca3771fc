import { removeLeftovers } from "../host/leftovers.ts";
import { openBubblewrap } from "./bubblewrap.ts";
import { requireLinux } from "./remedies.ts";
import type { SandboxBackend, SandboxName } from "./sandbox.ts";

/** The back end that was asked for: by default `container` when an image is named, and otherwise `bubblewrap`. */
export async function openBackend(
  options: { sandbox?: SandboxName; image?: string } = {},
): Promise<SandboxBackend> {
  requireLinux();
  removeLeftovers();
  const name = options.sandbox ?? (options.image ? "container" : "bubblewrap");
  if (name === "bubblewrap") return openBubblewrap();
  const { openContainer } = await import("./container.ts");
  return openContainer(options.image);
}
