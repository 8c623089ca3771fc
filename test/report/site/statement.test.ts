import fc from "fast-check";
import { expect, test } from "vitest";
import { renderStatement, type Statement } from "../../../src/report/site/statement.ts";

const PICTURE = Buffer.from("picture");
const render = (markup: Statement["markup"], source: string | Buffer) =>
  renderStatement(
    {
      markup,
      bytes: Buffer.from(source),
      readImage: (path) => (path === "é 1.png" ? PICTURE : null),
      samples: [],
    },
    "sort",
  );

const SOURCE = "# Title\n\nCafé $n^2$.\n\n$$\nx\n$$\n\n# Input\n";

test("Markdown loses its title, and maths becomes MathML", () => {
  expect(render("markdown", SOURCE).body.markup).toMatch(
    /^<p>Café <math><msup>.*<math display="block".*<h2>Input<\/h2>/s,
  );
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\ufeff${SOURCE.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${SOURCE}`, "utf16le")],
  ["Latin-1", Buffer.from(SOURCE, "latin1")],
])("a statement saved with %s reads the same", (_, bytes) => {
  expect(render("markdown", bytes)).toEqual(render("markdown", SOURCE));
});

test("a picture beside the statement is copied, and one from elsewhere becomes a link", () => {
  const { body, files } = render(
    "markdown",
    "![a](<./é 1.png>) ![b](https://a.example/b.png) ![c](../secret/1.in)",
  );
  expect(files).toEqual([
    { path: expect.stringMatching(/^problems\/sort\/[\w~-]+\.png$/), contents: PICTURE },
  ]);
  expect(body.markup).toBe(
    `<p><img src="../${files[0]?.path}" alt="a"> <a href="https://a.example/b.png">b</a> c</p>\n`,
  );
});

test("double dollars inside a line are inline maths", () => {
  expect(render("markdown", "$$G$$ has $$n$$ nodes and $m$ edges.").body.markup).toBe(
    "<p><math><mi>G</mi></math> has <math><mi>n</mi></math> nodes and <math><mi>m</mi></math> edges.</p>\n",
  );
});

test("a PDF is copied and linked", () => {
  const { body, files } = render("pdf", "%PDF");
  expect(files.map(({ path }) => path)).toEqual(["problems/sort/statement.pdf"]);
  expect(body.markup).toContain('href="../problems/sort/statement.pdf"');
});

test.each([
  ["\\problemname{Sum}\nAdd % quietly\n  two, 5\\% \\emph{more}.", "<p>Add two, 5% <em>more</em>.</p>"],
  ["\\section*{Input}", "<h2>Input</h2>"],
  ["``\\texttt{a\\_b}'' costs \\$1 or \\$2", "<p>“<code>a_b</code>” costs $1 or $2</p>"],
  ["\\begin{itemize}\\item a \\item b\\end{itemize}", "<ul>\n<li>a</li>\n<li>b</li>\n</ul>"],
  ["\\begin{verbatim}\n 5% $x$\n\\end{verbatim}", "<pre><code> 5% $x$\n</code></pre>"],
  ["\\newcommand{\\maxn}{10^{5}}\n$\\maxn$", "<p><math><msup><mn>10</mn><mn>5</mn></msup></math></p>"],
  ["the $i$th", "the <math><mi>i</mi></math>th"],
  ["\\[ x \\]", '<math display="block"'],
  ["\\begin{tabular}{|l|l|}\n\\hline a & b \\\\ 1 & 2\n\\end{tabular}", "<td>1</td>\n<td>2</td>"],
  ["\\includegraphics[width=1cm]{é 1}", "<img src="],
])("LaTeX %j", (latex, markup) => {
  expect(render("latex", latex).body.markup).toContain(markup);
});

test("no statement brings in an element or an address that runs or fetches", () => {
  const pieces = fc.constantFrom(
    ..."{}$\\%`\n",
    ...["<script>", "<img src=x>", "\\text{", "\\href{javascript:x}{a}", "\\includegraphics{//a.example/x}"],
    ...["[a](javascript:x)", "$$", "\\begin{verbatim}", "\\end{verbatim}", "\\url{script}", "\\url{"],
  );
  const markups = fc.constantFrom("markdown", "latex");
  const property = fc.property(markups, fc.string({ unit: pieces }), (markup, source) => {
    expect(render(markup, source).body.markup).not.toMatch(/<script|<img|href="javascript/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
