import { vi } from "vitest";
import { openBackend } from "../../src/sandbox/backend.ts";
import { podmanWithImage } from "../support/podman.ts";
import { testContract } from "./contract.ts";

const { engine, image } = await podmanWithImage();
vi.stubEnv("FORKJUDGE_ENGINE", engine);

testContract(() => openBackend({ image }));
