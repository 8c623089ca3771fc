import { testContract } from "./contract.ts";
import { ordinaryUser } from "./ordinary-user.ts";

const user = await ordinaryUser();

testContract(() => {
  user.become();
  return user.openBackend({ sandbox: "bubblewrap" });
});
