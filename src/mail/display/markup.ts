const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ESCAPES[character]!);
}

/** A `pre` keeps its lines even where a sanitiser drops the style. It ignores a first line end. */
export function textToHtml(text: string): string {
  const padding = /^[\r\n]/.test(text) ? "\n" : "";
  return `<pre style="white-space: pre-wrap">${padding}${escapeHtml(text)}</pre>`;
}
