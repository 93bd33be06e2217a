import { quote } from "../../core/error.js";

export const TYPED_LINE_BREAK =
  'The body has a literal "\\r\\n" typed as text where a line break belongs. Send the bytes CR and ' +
  "LF instead (in a shell, use printf or $'…').";

/**
 * Names the likely reason why `text`, the start of a body as a byte string, holds no delimiter for
 * `boundary`. These are the usual slips of bodies that are written or saved by hand.
 */
export function diagnose(text: string, boundary: string): string | undefined {
  const dashed = `--${boundary}`;
  if (/^(?:\xff\xfe|\xfe\xff|-\0-\0|\0-\0-)/.test(text)) {
    return "The body is in UTF-16. Save or send it as its original bytes, or as UTF-8.";
  }
  if (text.startsWith("\x1f\x8b")) return "The body is compressed with gzip. Decompress it first.";

  const at = text.indexOf(dashed);
  const after = at < 0 ? "" : text.slice(at + dashed.length, at + dashed.length + 8);
  if (/^(?:--)?\\[rn]/.test(after)) return TYPED_LINE_BREAK;
  if (/^\r[^\n]/.test(after)) return "The body's lines end in CR alone. End them with CRLF.";

  for (const [, line = ""] of text.matchAll(/^(?:\xef\xbb\xbf)?(.*?)\r?\n/gm)) {
    const cause = diagnoseLine(line.trimEnd(), boundary);
    if (cause) return cause;
  }
  return undefined;
}

function diagnoseLine(line: string, boundary: string): string | undefined {
  const dashed = `--${boundary}`;
  if (line === dashed || line === `${dashed}--`) return undefined;
  if (line.trimStart() === dashed)
    return "A delimiter is indented. Start it at the line's first byte.";
  const differs = `The boundary in Content-Type is ${quote(boundary)}, but the body has the line ${quote(line)}.`;
  if (line !== "" && line.replace(/^-+/, "") === boundary.replace(/^-+/, "")) {
    return `${differs} They differ by their dashes: a delimiter is two more dashes ("--") and then the boundary.`;
  }
  if (line.toLowerCase() === dashed.toLowerCase()) {
    return `${differs} They differ in letter case, which counts. A Blob lower-cases its type.`;
  }
  if (/^--.*[^-]/.test(line)) {
    return `${differs} Both must use the same boundary: take the header from whatever wrote the body.`;
  }
  return undefined;
}
