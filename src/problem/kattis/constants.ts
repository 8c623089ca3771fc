import { requireSize } from "../../input/text.ts";
import { MAX_PROGRAM_BYTES, type Substitution } from "../programs.ts";
import type { Metadata } from "./metadata.ts";

export type Constants = { inText(text: string): string; inBytes: Substitution };

const SEQUENCE = /\{\{([a-zA-Z_]\w*(?:\.\w+)?)\}\}/g;

/** Fills in `{{name}}` and `{{name.variant}}`. A name that is not defined stays as it is. */
export function constantsOf({ constants = {} }: Metadata): Constants {
  const values = new Map<string, string>();
  for (const [name, constant] of Object.entries(constants)) {
    const variants = typeof constant === "string" ? { value: constant } : constant;
    for (const [variant, value] of Object.entries(variants)) values.set(`${name}.${variant}`, value);
  }

  const fill = (text: string, encode: (value: string) => string) => {
    let addedBytes = 0;
    return text.replace(SEQUENCE, (sequence, name: string) => {
      const value = values.get(name.includes(".") ? name : `${name}.value`);
      addedBytes += value?.length ?? 0;
      requireSize("A file with its constants filled in", addedBytes, MAX_PROGRAM_BYTES);
      return value === undefined ? sequence : encode(value);
    });
  };
  return {
    inText: (text) => fill(text, (value) => value),
    inBytes(bytes) {
      if (values.size === 0 || !bytes.includes("{{") || bytes.includes(0)) return bytes;
      // Latin-1 maps bytes to characters one to one, so whatever surrounds a constant survives.
      return Buffer.from(
        fill(bytes.toString("latin1"), (value) => Buffer.from(value).toString("latin1")),
        "latin1",
      );
    },
  };
}
