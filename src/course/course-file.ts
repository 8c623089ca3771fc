import { SetupError } from "../input/setup-error.ts";

export function courseFileAmong(names: readonly string[]): string | undefined {
  const files = names.filter((name) => /^course\.ya?ml$/i.test(name));
  if (files.length > 1) throw new SetupError(`There are both ${files.join(" and ")}. Keep only course.yaml.`);
  return files[0];
}
