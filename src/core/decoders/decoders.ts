/** The part of a `TextDecoder` that we use. */
export interface CharsetDecoder {
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

/** The charsets of the WHATWG Encoding Standard. Each other file of this folder provides them. */
export interface Decoders {
  /** The standard's name for a label, or `undefined` if it stands for no charset. */
  encodingOf(label: string): string | undefined;
  /** Takes a name that `encodingOf` gave. Invalid bytes become U+FFFD. */
  create(encoding: string): CharsetDecoder;
}
