import { testContract } from "./contract.ts";
import { openAsOrdinaryUser } from "./ordinary-user.ts";

testContract(() => openAsOrdinaryUser({ sandbox: "bubblewrap" }));
