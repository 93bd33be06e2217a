import { TextDecoder } from "@exodus/bytes/encoding.js";
import { LF } from "../../core/bytes.js";
import { Utf8Check } from "../../core/utf8-check.js";
import { markedUtf16 } from "./charsets.js";

/** "ESC $ B" and "ESC $ @", which start Japanese text in ISO-2022-JP (RFC 1468). */
const TO_KANJI = 0x1b2442;
const TO_OLD_KANJI = 0x1b2440;
const MULTI_BYTE = /^(?:big5|euc-|gb|shift_jis)/;
/** A few characters of a multi-byte charset can be valid UTF-8 by chance; this many bytes hardly. */
const BEYOND_CHANCE = 12;

/** Finds out whether text is in the charset that it claims, wherever its bytes are cut. */
export class CharsetSurvey {
  readonly #claimed: string;
  readonly #utf8 = new Utf8Check();
  readonly #trial: InstanceType<typeof TextDecoder> | undefined;
  readonly #start: number[] = [];
  #fitsTrial = true;
  #lastThree = 0;
  #highBytes = 0;
  #hasJisEscape = false;
  #hasNul = false;
  #hasLineFeed = false;

  /** `claimed` is a name that `charsetName` gave. */
  constructor(claimed: string) {
    this.#claimed = claimed;
    if (!/^(?:us-ascii|utf-[78]|utf-16.e)$/.test(claimed)) this.#trial = new TextDecoder(claimed);
  }

  push(bytes: Uint8Array): void {
    this.#start.push(...bytes.subarray(0, 2 - this.#start.length));
    for (const byte of bytes) {
      if (byte > 0x7f) this.#highBytes++;
      else if (byte === 0) this.#hasNul = true;
      else if (byte === LF) this.#hasLineFeed = true;
      this.#lastThree = ((this.#lastThree << 8) | byte) & 0xffffff;
      if (this.#lastThree === TO_KANJI || this.#lastThree === TO_OLD_KANJI)
        this.#hasJisEscape = true;
    }
    this.#utf8.push(bytes, 0, bytes.length);
    if (this.#trial?.decode(bytes, { stream: true }).includes("\ufffd")) this.#fitsTrial = false;
  }

  /** The charset that the text is in: the claimed one, another, or `undefined` if it is unclear. */
  end(): string | undefined {
    if (this.#trial?.decode()) this.#fitsTrial = false;
    const claimed = this.#claimed;
    const isUtf8 = this.#utf8.valid;
    if (claimed.startsWith("utf-16")) {
      // In UTF-16, a line feed has a zero byte.
      return isUtf8 && this.#hasLineFeed && !this.#hasNul ? "utf-8" : claimed;
    }
    const marked = markedUtf16(Uint8Array.from(this.#start));
    if (marked) return marked;
    const isJis = this.#highBytes === 0 && this.#hasJisEscape;
    if (isJis && claimed !== "utf-8" && claimed !== "iso-2022-jp") return "iso-2022-jp";
    const fits = this.#trial ? this.#fitsTrial : this.#highBytes === 0;
    if (this.#highBytes === 0 || !isUtf8) return fits ? claimed : undefined;
    const isChance = fits && MULTI_BYTE.test(claimed) && this.#highBytes < BEYOND_CHANCE;
    return isChance ? claimed : "utf-8";
  }
}
