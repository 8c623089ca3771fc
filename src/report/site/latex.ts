/**
 * The plain LaTeX of most Kattis statements, as Markdown with maths. It is no TeX engine: a command
 * that it does not know stays as it was typed.
 */
export function markdownOfLatex(latex: string): string {
  const kept: string[] = [];
  // Maths and code are set aside, behind characters for private use, while the prose is rewritten.
  const keep = (markdown: string) => `\ue000${kept.push(markdown) - 1}\ue001`;
  const prose = expandMacros(latex)
    .replace(/\r\n?/g, "\n")
    .replace(/\\begin\{(verbatim|lstlisting)\}\n?(.*?)\s*\\end\{\1\}/gs, (_, __, code) =>
      keep(`\n\n~~~~\n${code}\n~~~~\n\n`),
    )
    .replace(/\\verb(\W)(.*?)\1/g, (_, __, code) => keep(`\`\` ${code} \`\``))
    .replace(/(?<!\\)%.*(?:\n[ \t]*(?=\S))?/g, "")
    .replace(/\$\$(.+?)\$\$|(?<!\\)\\\[(.+?)\\\]/gs, (_, dollars, brackets) =>
      keep(displayed(dollars ?? brackets)),
    )
    .replace(/\\begin\{((?:equation|align|gather)\*?)\}.*?\\end\{\1\}/gs, (maths) => keep(displayed(maths)))
    .replace(/(?<!\\)\$((?:\\.|[^$\\])+)\$|\\\((.+?)\\\)/gs, (_, dollars, parentheses) =>
      keep(`$\`${(dollars ?? parentheses).replace(/\s+/g, " ")}\`$`),
    )
    .replace(/\\begin\{tabular\}\{.*\}([\s\S]*?)\\end\{tabular\}/g, (_, body) => tableOf(body));
  return REWRITES.reduce((text, [pattern, markdown]) => text.replace(pattern, markdown), prose).replace(
    /\ue000(\d+)\ue001/g,
    (_, index) => kept[Number(index)] ?? "",
  );
}

/** Those without arguments, by which authors name their bounds. Each is expanded once, so none can loop. */
function expandMacros(latex: string): string {
  const macros = new Map<string, string>();
  return latex
    .replace(/^[ \t]*\\(?:re)?newcommand\{?(\\[a-z]+)\}?\{((?:[^{}]|\{[^{}]*\})*)\}/gim, (_, name, body) => {
      macros.set(name, body);
      return "";
    })
    .replace(/(\\[a-z]+)(?:\{\})?/gi, (typed, name) => macros.get(name) ?? typed);
}

const REWRITES: readonly (readonly [RegExp, string])[] = [
  [/^[ \t]+/gm, ""],
  [/``/g, "“"],
  [/''/g, "”"],
  [/`/g, "‘"],
  [/(?<=[\w ])---(?=[\w ])/g, "—"],
  [/(?<=[\w ])--(?=[\w ])/g, "–"],
  [/\\texttt\{([^{}]*)\}/g, "`$1`"],
  [/(?<=`[^`\s]{0,40})\\([_&#%])/g, "$1"],
  [/\\textbf\{([^{}]*)\}/g, "**$1**"],
  [/\\(?:emph|textit)\{([^{}]*)\}/g, "*$1*"],
  [/\\href\{([^{}]*)\}\{([^{}]*)\}/g, "[$2]($1)"],
  [/\\url\{([^{}]*)\}/g, "<$1>"],
  [/\\(?:problemname|label)\{.*\}/g, ""],
  [/\\section\*?\{(.*?)\}/g, "\n\n## $1\n\n"],
  [/\\subsection\*?\{(.*?)\}/g, "\n\n### $1\n\n"],
  [/\\begin\{(Input|Output|Interaction)\}/g, "\n\n## $1\n\n"],
  [/\\includegraphics(?:\[[^\]]*\])?\{([^{}]*)\}/g, "\n\n![](<$1>)\n\n"],
  [/\\illustration\{[^{}]*\}\{([^{}]*)\}\{(.*)\}/g, "\n\n![](<$1>)\n\n$2\n\n"],
  [/\\caption\{(.*)\}/g, "\n\n$1\n\n"],
  [/\\item\b\s*/g, "\n- "],
  [
    /\\(?:begin|end)\{(?:itemize|enumerate|center|figure|table|quote|Input|Output|Interaction)\}(?:\[\S*\])?/g,
    "\n\n",
  ],
  [/\\(?:noindent|centering|nextsample|remainingsamples|(?:small|med|big)skip)\b/g, ""],
  [/\\-/g, ""],
  [/\\l?dots\b(?:\{\})?/g, "…"],
  [/\\\\\n?/g, "  \n"],
  [/~|\\[, ]/g, "\u00a0"],
];

const displayed = (maths: string): string => `\n\n$$\n${maths.trim()}\n$$\n\n`;

function tableOf(body: string): string {
  const rows = body
    .replace(/\\(?:hline|toprule|midrule|bottomrule)/g, "")
    .split("\\\\")
    .filter((row) => row.trim() !== "")
    .map((row) => row.replace(/\s+/g, " ").split(/(?<!\\)&/));
  const [head = [], ...rest] = rows;
  const lines = [head, head.map(() => "-"), ...rest].map((cells) => `|${cells.join("|")}|`);
  return `\n\n${lines.join("\n")}\n\n`;
}
