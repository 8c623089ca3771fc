// The samples of a problem's web page.
import { basename, extname } from "node:path";
import { messageOf, SetupError } from "../../input/setup-error.ts";
import { MIB } from "../../input/size.ts";
import { decodeText, readBytes, requireSize } from "../../input/text.ts";
import { type PreBlock, readPage } from "./html.ts";
import { fromSamples, type Imported, MAX_SAMPLES, type Sample } from "./imported.ts";

export const MAX_PAGE_BYTES = 16 * MIB;
export const FETCH_TIMEOUT_MS = 30_000;

const OTHER_WAYS =
  "Save the page from your browser and import that file, or use --listen with Competitive Companion.";

const labelEndingIn = (words: string) => new RegExp(`(${words})[\\s#:：\\d]*(copy|скопировать)?$`, "i");
const INPUT_LABEL = labelEndingIn("input|stdin|入力例|输入|входные данные|ввод");
const OUTPUT_LABEL = labelEndingIn("output|stdout|出力例|输出|выходные данные|вывод");

export const isUrl = (text: string): boolean => /^[a-z][a-z\d+.-]*:\/\//i.test(text);

export async function importPage(source: string): Promise<Imported> {
  const url = isUrl(source) ? addressOf(source) : null;
  const bytes = url ? await download(url) : readBytes(source, MAX_PAGE_BYTES);
  const start = bytes.toString("latin1", 0, 1024);
  if (start.startsWith("%PDF") || /^Content-Type: multipart\/related/im.test(start))
    throw new SetupError(
      `${source} is a PDF or a web archive. Save the problem's page as HTML, and import that.`,
    );
  const { title, blocks } = readPage(decodeText(bytes, source));
  const samples = samplesAmong(blocks, source);
  // What follows the path may be a session's token, and the problem may be published.
  const origin = url && `${url.origin}${url.pathname}`;
  return fromSamples(title.trim() || basename(source, extname(source)), samples, origin);
}

/** The blocks that are labelled input and output. On a page with no such labels, they alternate. */
function samplesAmong(blocks: readonly PreBlock[], source: string): Sample[] {
  const pairsWhere = (isPair: (input: PreBlock, output: PreBlock, index: number) => boolean) =>
    blocks.flatMap((input, index) => {
      const output = blocks[index + 1];
      return output && isPair(input, output, index) ? [{ input: input.text, output: output.text }] : [];
    });
  const labelled = pairsWhere(
    (input, output) =>
      (INPUT_LABEL.test(input.label) && OUTPUT_LABEL.test(output.label)) ||
      // A table has both labels in the row above.
      (OUTPUT_LABEL.test(input.label) &&
        INPUT_LABEL.test(input.label.replace(OUTPUT_LABEL, "").replace(/(sample|example|standard) $/i, "")) &&
        output.label === ""),
  );
  if (blocks.length === 0)
    throw new SetupError(`${source} has no <pre> blocks, which is where samples are. ${OTHER_WAYS}`);
  if (labelled.length === 0 && blocks.length % 2 === 1) {
    throw new SetupError(
      `${source} has an odd number of <pre> blocks, ${blocks.length}, and no labels that tell inputs from outputs. Add the samples with forkjudge case add.`,
    );
  }
  const pairs = labelled.length > 0 ? labelled : pairsWhere((_input, _output, index) => index % 2 === 0);
  // A page in two languages has each sample twice.
  const samples = [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
  if (samples.length <= MAX_SAMPLES) return samples;
  throw new SetupError(`${source} has more than ${MAX_SAMPLES} samples. Give the page of one problem.`);
}

function addressOf(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  throw new SetupError(
    "The address must start with http:// or https://, and hold no password. A saved page is given by its path.",
  );
}

async function download(url: URL): Promise<Buffer> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
    if (!response.ok) {
      await response.body?.cancel();
      throw new SetupError(`${url} answered with status ${response.status}. ${OTHER_WAYS}`);
    }
    const chunks: Uint8Array[] = [];
    let sizeBytes = 0;
    for await (const chunk of response.body ?? []) {
      sizeBytes += chunk.length;
      requireSize(`The page at ${url}`, sizeBytes, MAX_PAGE_BYTES);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    if (cause instanceof SetupError) throw cause;
    const reason = messageOf((cause instanceof Error && cause.cause) || cause);
    throw new SetupError(`${url} could not be fetched: ${reason}. ${OTHER_WAYS}`, { cause });
  }
}
