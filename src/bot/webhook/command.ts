import MarkdownIt from "markdown-it";

const COMMAND = /^[ \t]*\/fix-tests(?:[ \t]+(.*))?$/im;
const MAX_WORDS_LENGTH = 100;

const markdown = new MarkdownIt({ html: true });

/** The words after a `/fix-tests` at the start of a line. Quotes, code and HTML comments are ignored. */
export function commandIn(comment: string): string | undefined {
  if (!COMMAND.test(comment)) return undefined;
  const tokens = markdown.parse(comment, {});
  const paragraphs = tokens.filter((token, at) => token.level === 1 && tokens[at - 1]?.type === "paragraph_open");
  const ownText = paragraphs.map(({ children }) => (children ?? []).map(tokenText).join(""));
  const match = COMMAND.exec(ownText.join("\n"));
  return match ? (match[1] ?? "").trim().toLowerCase().slice(0, MAX_WORDS_LENGTH) : undefined;
}

/** Code and HTML keep their markup and lose their line breaks, so that no text inside them starts a line. */
function tokenText({ type, markup, content }: { type: string; markup: string; content: string }): string {
  return type.endsWith("break") ? "\n" : (type === "text" ? content : markup + content + markup).replaceAll("\n", " ");
}
