import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import type { Call } from "./rest.ts";

type Parameter = { $ref?: string; name: string; in: string; required?: boolean; schema: object };
type Operation = {
  deprecated?: boolean;
  parameters?: Parameter[];
  requestBody?: { content: Record<string, { schema: object }> };
};
type Description = {
  paths: Record<string, Record<string, Operation>>;
  components: { parameters: Record<string, Parameter> };
};

/** What is wrong with each call, by the OpenAPI description saved at `path`. */
export function offencesAgainst(path: string, calls: readonly Call[]): string[] {
  const description: Description = JSON.parse(readFileSync(path, "utf8"));
  const offences = calls.flatMap((call) => {
    const offence = offenceOf(description, call);
    return offence === null ? [] : [`${call.method} ${call.url.pathname}${call.url.search}: ${offence}`];
  });
  return [...new Set(offences)];
}

const ajv = new Ajv({ strict: false, coerceTypes: true, validateFormats: false });

function offenceOf({ paths, components }: Description, { method, url, body }: Call): string | null {
  const route = url.pathname.replace("/api/v3", "");
  // The most literal template wins, as on GitHub.
  const [found] = Object.entries(paths)
    .flatMap(([template, operations]) => {
      const pattern = template.replace(/\{([\w-]+)}/g, (_, name) => `(?<${name.replaceAll("-", "_")}>[^/]+)`);
      const match = new RegExp(`^${pattern}$`).exec(route);
      const operation = operations[method.toLowerCase()];
      return match && operation ? [{ operation, inPath: match.groups ?? {} }] : [];
    })
    .sort((a, b) => Object.keys(a.inPath).length - Object.keys(b.inPath).length);
  if (!found) return "there is no such operation";
  if (found.operation.deprecated) return "it is deprecated";

  const parameters = (found.operation.parameters ?? []).map(
    (parameter) => components.parameters[parameter.$ref?.split("/").at(-1) ?? ""] ?? parameter,
  );
  const ofParameters = {
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  };
  const ofBody = found.operation.requestBody?.content["application/json"]?.schema ?? {};
  const fits = (schema: object, value: unknown) =>
    ajv.validate({ ...schema, additionalProperties: false }, value);
  const isValid =
    fits(ofParameters, { ...found.inPath, ...Object.fromEntries(url.searchParams) }) &&
    fits(ofBody, body ?? {});
  return isValid ? null : ajv.errorsText();
}
