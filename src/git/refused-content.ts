import { SetupError } from "../input/setup-error.ts";

/** A commit holds something that we will not read. Its author can mend that, and the message says how. */
export class RefusedContent extends SetupError {}
