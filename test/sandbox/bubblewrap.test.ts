import { openBackend } from "../../src/sandbox/backend.ts";
import { testContract } from "./contract.ts";

testContract(() => openBackend());
