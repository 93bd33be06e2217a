import {
  ByteBuilder,
  type Codec,
  concat,
  EMPTY,
  fromByteString,
  LF,
  toByteString,
} from "../../core/internal.js";
import type { MessageHead } from "../../rfc5322/internal.js";
import { HEAD_BYTES, parseHead } from "../parse-head.js";
import { FromLine, LOOKAHEAD } from "./from-line.js";
import { quoter } from "./quoting.js";

/** The sender of a message that names none, by a custom as old as the format. */
const NOBODY = "MAILER-DAEMON";

/** Makes a message an entry of a mailbox: a separator, the quoted message, and a blank line. */
export class EntryEncoder implements Codec {
  readonly #keptLine: string | undefined;
  readonly #quoter = quoter();
  /** The start of the message, until there is enough of it to make the separator from. */
  #start: ByteBuilder | undefined = new ByteBuilder();
  #lineEnd = "\n";
  #lastByte = LF;

  /** `keptLine` is the separator that the message had before. */
  constructor(keptLine: string | undefined) {
    this.#keptLine = keptLine;
  }

  push(bytes: Uint8Array): Uint8Array {
    if (!this.#start) return this.#quote(bytes);
    this.#start.append(bytes);
    return this.#start.length < HEAD_BYTES ? EMPTY : this.#open(this.#start.view());
  }

  end(): Uint8Array {
    const opening = this.#start ? this.#open(this.#start.view()) : EMPTY;
    const closing = this.#lastByte === LF ? "\n" : `${this.#lineEnd}\n`;
    return concat([opening, this.#quoter.end(), fromByteString(closing)]);
  }

  #open(bytes: Uint8Array): Uint8Array {
    this.#start = undefined;
    const start = toByteString(bytes, 0, Math.min(bytes.length, 2 * LOOKAHEAD));
    // A message that was saved with its separator has it still.
    const own = new FromLine(start);
    const skipped = own.opensMailbox && own.isUsual ? own.length : 0;
    const following = start.slice(skipped).replace(/^>*From /, ">$&");
    if (/^[^\n]*\r\n/.test(following)) this.#lineEnd = "\r\n";

    const fits = (text: string) => {
      const line = new FromLine(`${text}\n${following}`);
      return line.opensMailbox && line.separates(true, line);
    };
    let line = this.#keptLine ?? (skipped > 0 ? own.text : undefined);
    if (line === undefined || !fits(line)) {
      const head = parseHead(bytes);
      const date = asctime(head.date);
      line = `From ${senderOf(head)} ${date}`;
      // No header follows, so only the line itself can show that a message starts.
      if (!fits(line)) line = `From ${NOBODY} ${date}`;
    }
    return concat([fromByteString(`${line}\n`), this.#quote(bytes.subarray(skipped))]);
  }

  #quote(bytes: Uint8Array): Uint8Array {
    this.#lastByte = bytes.at(-1) ?? this.#lastByte;
    return this.#quoter.push(bytes);
  }
}

/** The envelope's sender if the message tells it, else its author. Readers expect one ASCII word. */
function senderOf({ headers, from }: MessageHead): string {
  const path = /^<(.*)>$/.exec(headers.get("return-path") ?? "")?.[1];
  const address = path ?? from[0]?.address ?? "";
  return address.includes("@") && /^[!-9;-~]{3,254}$/.test(address) ? address : NOBODY;
}

/** Like "Mon Jan  5 10:00:00 2026", in UTC. For want of a date, it is the start of 1970. */
function asctime(date: Date | undefined): string {
  const fields = /^(\w+), (\d\d) (\w+) (\d{4}) (\S+)/.exec(date?.toUTCString() ?? "");
  if (!fields) return asctime(new Date(0));
  const [, weekday, day, month, year, time] = fields;
  return [weekday, month, day!.replace(/^0/, " "), time, year].join(" ");
}
