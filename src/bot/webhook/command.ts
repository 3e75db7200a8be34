import MarkdownIt from "markdown-it";

const COMMAND = /^[ \t]*\/fix-tests(?:[ \t]+(.*))?$/im;
const MAX_WORDS_LENGTH = 100;

const markdown = new MarkdownIt({ html: true });

/** The words after a `/fix-tests` that starts a line of a comment's own text: not of a quote, code or hidden text. */
export function commandIn(comment: string): string | undefined {
  if (!COMMAND.test(comment)) return undefined;
  const tokens = markdown.parse(comment, {});
  const paragraphs = tokens.filter((token, at) => token.level === 1 && tokens[at - 1]?.type === "paragraph_open");
  const ownText = paragraphs.map(({ children }) => (children ?? []).map(spelling).join(""));
  const match = COMMAND.exec(ownText.join("\n"));
  return match ? (match[1] ?? "").trim().toLowerCase().slice(0, MAX_WORDS_LENGTH) : undefined;
}

/** Code and HTML keep their marks and lose their line ends, so that nothing in them starts a line. */
function spelling({ type, markup, content }: { type: string; markup: string; content: string }): string {
  return type.endsWith("break") ? "\n" : (type === "text" ? content : markup + content + markup).replaceAll("\n", " ");
}
