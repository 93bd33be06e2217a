import * as rfc2045 from "partwise/rfc2045";
import * as rfc2047 from "partwise/rfc2047";
import { collect } from "../support/streams.js";
import type { Format, Pairs } from "./format.js";
import { type Bytes, toBytes } from "./vectors.js";

const toText = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export const contentType: Format = {
  isSymmetric: true,
  render(input: { mediaType: string; parameters: Pairs }) {
    const [type = "", subtype = ""] = input.mediaType.split("/");
    const value = new rfc2045.ContentType(type, subtype, input.parameters);
    return { bytes: toBytes(rfc2045.render(value)) };
  },
  parse(bytes, reading) {
    const { mediaType, parameters } = rfc2045.parse(toText(bytes), reading);
    return { mediaType, parameters: [...parameters] };
  },
};

export const disposition: Format = {
  isSymmetric: true,
  render: ({ type, parameters }: { type: string; parameters: Pairs }) => ({
    bytes: toBytes(String(new rfc2045.ContentDisposition(type, parameters))),
  }),
  parse(bytes, reading) {
    const { type, parameters } = rfc2045.ContentDisposition.parse(toText(bytes), reading);
    return { type, parameters: [...parameters] };
  },
};

export const encodedWords: Format = {
  isSymmetric: true,
  render: (text: string) => ({ bytes: toBytes(rfc2047.render(text)) }),
  parse: (bytes, reading) => rfc2047.parse(toText(bytes), reading),
};

function transferEncoding(codec: rfc2045.TransferCodec): Format {
  return {
    isSymmetric: true,
    render: (content: Bytes) => ({ bytes: codec.encode(toBytes(content)) }),
    parse: (bytes, reading) => codec.decode(bytes, reading),
    read: (chunks, reading) => collect(chunks.pipeThrough(codec.decodeStream(reading))),
  };
}

export const base64 = transferEncoding(rfc2045.base64);
export const quotedPrintable = transferEncoding(rfc2045.quotedPrintable);
