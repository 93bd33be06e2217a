import { toByteString } from "./text.js";

/** Drawing costs microseconds however little is drawn, so we draw many digits at a time. */
const BATCH = 2048;
let digits = "";

/** `length` lower-case letters and digits, each holding five bits from the system's generator. */
export function randomToken(length: number): string {
  if (digits.length < length) {
    const bytes = crypto.getRandomValues(new Uint8Array(Math.max(BATCH, length)));
    for (let i = 0; i < bytes.length; i++) {
      const value = bytes[i]! & 31;
      bytes[i] = value < 10 ? 0x30 + value : 0x57 + value;
    }
    digits = toByteString(bytes);
  }
  const token = digits.slice(0, length);
  digits = digits.slice(length);
  return token;
}
