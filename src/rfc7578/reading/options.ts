import { expectCallback, misuse, quote } from "../../core/internal.js";
import type { ParseOptions, ReadOptions } from "../../engine/internal.js";
import type { ContentType, HeaderList } from "../../rfc2045/internal.js";
import type { Escape } from "../escape.js";

/** What the sender says of a file, which need not be true of its content. */
export interface OfferedFile {
  readonly name: string;
  /** As sent, so not safe as a path. */
  readonly filename: string;
  readonly safeFilename: string;
  readonly contentType: ContentType;
  readonly headers: HeaderList;
}

/** Options of {@link parse}. */
export interface FormParseOptions extends ParseOptions {
  /** Forces one reading of quoted names. Default: `"percent"`, then `"backslash"` if that fails. */
  readonly escape?: Escape | undefined;
  /** Decode RFC 2047 encoded words in names and filenames. Default: `false`. */
  readonly encodedWords?: boolean | undefined;
  /**
   * Tells files from fields. A file that was sent without a filename has an empty one. Default: an entry
   * is a file if it has a filename.
   */
  readonly isFile?:
    | ((entry: {
        readonly name: string;
        readonly filename: string | undefined;
        readonly contentType: ContentType;
        readonly headers: HeaderList;
      }) => boolean)
    | undefined;
  /**
   * Asked before each file is kept, but not for a blank file input. After `false`, the file is skipped
   * and listed in the form's `refused`. To refuse the whole form, throw: the error passes through. Only
   * `parse` cannot wait for a promise. Default: all are kept.
   */
  readonly accept?: ((file: OfferedFile) => boolean | PromiseLike<boolean>) | undefined;
}

/** Options of {@link read} and {@link parseStream}. */
export interface FormReadOptions extends FormParseOptions, ReadOptions {}

/** What to use here, behind the options of other upload libraries that it stands for. */
const COUNTERPARTS = /* @__PURE__ */ byName([
  "fileFilter filter minFileSize allowEmptyFiles accept",
  "dest uploadDir tempFileDir useTempFiles directory",
  "storage fileWriteStreamHandler parseStream",
  "preservePath safeFileNames keepExtensions file.safeFilename",
  "defCharset defParamCharset charset",
  "isPartAFile isFile",
  "maxFiles limits.files",
  "maxFields limits.fields",
  "maxParts limits.parts",
  "maxFileSize fileSize maxPartSize limits.fileBytes",
  "maxFieldSize maxFieldsSize fieldSize limits.fieldBytes",
  "maxTotalSize maxTotalFileSize maxFilesSize limits.totalBytes",
  "maxHeaderSize limits.headerBytes",
]);

function byName(rows: string[]): Map<string, string> {
  const words = rows.map((row) => row.split(" "));
  return new Map(words.flatMap((row) => row.slice(0, -1).map((name) => [name, row.at(-1)!])));
}

/** An option that is ignored would leave a server without a guard that it believes it has. */
export function checkFormOptions(options: FormParseOptions): void {
  expectCallback(options.accept, "accept");
  expectCallback(options.isFile, "isFile");
  if (Reflect.get(options, "decompress") === true)
    throw misuse("Only readForm and receive take the decompress option.");
  for (const name in options) {
    const ours = COUNTERPARTS.get(name);
    if (ours && Reflect.get(options, name) !== undefined)
      throw misuse(`The option ${quote(name)} is another library's. Here it is ${ours}.`);
  }
}

/** A forgotten `return` must neither let every file in nor drop them all. */
export function expectAnswer(answer: unknown, option: string): boolean {
  if (typeof answer === "boolean") return answer;
  throw misuse(`${option} must return true or false, not ${quote(answer)}.`);
}
