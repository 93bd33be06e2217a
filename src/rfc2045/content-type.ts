import { misuse, quote } from "../core/error.js";
import {
  NO_PARAMETERS,
  type ParameterInit,
  ParameterMap,
  renderParameters,
  toParameters,
  withoutParameter,
  withParameter,
} from "./parameters.js";
import { isToken } from "./token.js";

/**
 * A media type with its parameters (RFC 2045 §5).
 *
 * @example
 * ```ts
 * String(new ContentType("text", "plain", { charset: "utf-8" })); // "text/plain; charset=utf-8"
 * ```
 */
export class ContentType {
  /** In lower case, like `"text"`. */
  readonly type: string;
  /** In lower case, like `"plain"`. */
  readonly subtype: string;
  /** Type and subtype, like `"text/plain"`. */
  readonly mediaType: string;
  /** In order, with names in lower case and values decoded. */
  readonly parameters: ReadonlyMap<string, string>;

  /** @throws `invalid-content-type` if the type, the subtype or a parameter's name is no token. */
  constructor(type: string, subtype: string, parameters?: ParameterInit);
  /**
   * With `mediaType`, all is taken to be checked and in lower case.
   * @internal
   */
  constructor(type: string, subtype: string, parameters: ParameterMap, mediaType: string);
  constructor(
    type: string,
    subtype: string,
    parameters: ParameterInit = NO_PARAMETERS,
    mediaType?: string,
  ) {
    const isChecked = mediaType !== undefined && parameters instanceof ParameterMap;
    if (!isChecked && !(isToken(type) && isToken(subtype))) {
      throw misuse(
        `${quote(type)} and ${quote(subtype)} are not a type and a subtype, like "text" and "plain".`,
        "invalid-content-type",
      );
    }
    this.type = isChecked ? type : type.toLowerCase();
    this.subtype = isChecked ? subtype : subtype.toLowerCase();
    this.mediaType = isChecked ? mediaType : `${this.type}/${this.subtype}`;
    this.parameters = isChecked ? parameters : toParameters(parameters, "invalid-content-type");
    Object.freeze(this);
  }

  /** A copy with the parameter added, or replaced in its place. */
  withParameter(name: string, value: string): ContentType {
    const parameters = withParameter(this.parameters, name, value, "invalid-content-type");
    return new ContentType(this.type, this.subtype, parameters);
  }

  /** A copy that lacks the parameter. */
  withoutParameter(name: string): ContentType {
    return new ContentType(this.type, this.subtype, withoutParameter(this.parameters, name));
  }

  /** The header's value, in ASCII: what needs it is quoted, or encoded by RFC 2231. */
  toString(): string {
    return this.mediaType + renderParameters(this.parameters);
  }

  /** The same as {@link toString}. */
  toJSON(): string {
    return this.toString();
  }
}

export const TEXT_PLAIN = /* @__PURE__ */ new ContentType("text", "plain");
export const MESSAGE = /* @__PURE__ */ new ContentType("message", "rfc822");
export const OCTET_STREAM = /* @__PURE__ */ new ContentType("application", "octet-stream");
