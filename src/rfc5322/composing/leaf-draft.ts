import type { Content } from "../../engine/sources/content.js";
import type { ContentDisposition } from "../../rfc2045/content-disposition.js";
import type { ContentType } from "../../rfc2045/content-type.js";
import type { HeaderField } from "../../rfc2045/header-field.js";

/** A part before its charset and transfer encoding are settled. */
export interface Leaf {
  readonly content: Content;
  readonly type: ContentType;
  readonly disposition: ContentDisposition | undefined;
  /** A file keeps every byte. Other text is given CRLF line ends (RFC 2046 §4.1.1). */
  readonly isFile: boolean;
  /** The transfer encoding, if the caller chose one. */
  readonly encoding: string | undefined;
  /** Its other headers. */
  readonly fields: readonly HeaderField[];
}
