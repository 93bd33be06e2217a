import { native, nativeView } from "../../core/internal.js";

/** "From " */
const FROM = /* @__PURE__ */ Uint8Array.of(0x46, 0x72, 0x6f, 0x6d, 0x20);
export const FROM_BYTES = 5;

/** How much of the input, from the start of a From line, tells whether it is a separator. */
export const LOOKAHEAD = 2048;

/** Gives a function that finds the first "From " in `bytes` from a place on, or gives -1. */
export function fromFinder(bytes: Uint8Array): (start: number) => number {
  // Buffer's places must fit 31 bits.
  if (!native || bytes.length >= 2 ** 31) return (start) => findFrom(bytes, start);
  const buffer = nativeView(native, bytes);
  return (start) => buffer.indexOf(FROM, start);
}

function findFrom(bytes: Uint8Array, start: number): number {
  for (let at = bytes.indexOf(FROM[0]!, start); at >= 0; at = bytes.indexOf(FROM[0]!, at + 1)) {
    if (bytes[at + 1] === FROM[1] && FROM.every((byte, index) => bytes[at + index] === byte)) {
      return at;
    }
  }
  return -1;
}

/**
 * A sender and a date as C's asctime writes it (RFC 4155 §2). Mailman spells the sender "ada at
 * example.com", Thunderbird has a dash for it, and Google Takeout puts a zone before the year.
 */
const USUAL =
  /^From (?:\S*|\S+ at \S+|"[^"]*"\S*) +[A-Z][a-z]{2} [A-Z][a-z]{2} +\d\d? +\d\d?:\d\d(?::\d\d)?(?: [A-Z+-]\w*){0,2} +\d{4}(?:[ \t].*)?$/;
/** What other programs write: a sender alone, nothing at all, or a date in some other form. */
const UNUSUAL = /^From (?:(?:-|MAILER-DAEMON|[^\s@]*@\S*)? *$|.*\d:\d\d:\d\d)/;
/** The senders that stand for nobody. Only a program that writes a mailbox would use them. */
const NOBODY = /^From (?:-|MAILER-DAEMON) /;
/** `git format-patch` starts each patch so, and people paste patches into their messages. */
const PATCH = /^From [\da-f]{40,64} Mon Sep 17 00:00:00 2001$/;

/** Delivery agents leave the quoted From line of an earlier delivery before the headers. */
const FIELD = /^(?:[!-9;-~]+:|>From )/;
const FIELDS = /^(?:(?:[!-9;-~]+:|>From |[ \t])[^\n]*(?:\n|$))+/;
const MAIL_FIELD =
  /^(?:from|to|subject|date|received|return-path|delivered-to|message-id|mime-version|content-type|dkim-signature|(?:x|arc)-[\w-]+):/im;

/** A line that starts with "From ", and what speaks for its being the start of a message. */
export class FromLine {
  /** Without its line end, as a byte string. */
  readonly text: string;
  /** With its line end; 0 if that is not within {@link LOOKAHEAD}. */
  readonly length: number;
  readonly #following: string;

  /** Takes the input from the start of the line on, as a byte string. */
  constructor(input: string) {
    const ahead = input.slice(0, LOOKAHEAD);
    this.length = ahead.indexOf("\n") + 1;
    this.text = ahead.slice(0, this.length).replace(/\r?\n$/, "");
    this.#following = ahead.slice(this.length);
  }

  /** Whether it has the form that all programs take for a separator. */
  get isUsual(): boolean {
    return USUAL.test(this.text) && !this.isPatch;
  }

  get isPatch(): boolean {
    return PATCH.test(this.text);
  }

  /** Whether a file that starts with it is a mailbox. "From :" is an obsolete form of the header. */
  get opensMailbox(): boolean {
    if (!/^From (?![ \t]*:)[^\r]*$/.test(this.text)) return false;
    return USUAL.test(this.text) || FIELD.test(this.#following);
  }

  /**
   * Not every program quotes From lines in text. The less usual a line, the more must follow it.
   * `first` is the line that the mailbox starts with, which shows what its writer does.
   */
  separates(followsBlankLine: boolean, first: FromLine): boolean {
    // Text may follow a lone CR, and would be lost with the line.
    if (this.text.includes("\r") || (this.isPatch && !first.isPatch)) return false;
    const isDated = USUAL.test(this.text);
    if (isDated && followsBlankLine) return NOBODY.test(this.text) || FIELD.test(this.#following);
    if (!isDated && !(followsBlankLine && (UNUSUAL.test(this.text) || first.#isOdd))) return false;
    return MAIL_FIELD.test(FIELDS.exec(this.#following)?.[0] ?? "");
  }

  /** Whether it has no known form, like the bare numbers in the Usenet archives of Google Groups. */
  get #isOdd(): boolean {
    return !USUAL.test(this.text) && !UNUSUAL.test(this.text);
  }
}
