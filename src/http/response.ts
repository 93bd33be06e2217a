import { expectObject } from "../core/internal.js";
import type { Body } from "../engine/internal.js";
import { expectBody, mergeHeaders } from "./body-headers.js";

/** In a response that is given as `init`, these describe other bytes. */
const DIGESTS = ["content-md5", "content-digest", "repr-digest", "digest"];

/**
 * A `Response` that streams a body. Content-Type and Content-Length are the body's, whatever `init`
 * says, and it has no Content-Encoding. The default status is 200.
 *
 * @throws `invalid-header`.
 * @example
 * ```ts
 * return toResponse(render({ report: file }), { headers: { "cache-control": "no-store" } });
 * ```
 */
export function toResponse(body: Body, init: ResponseInit = {}): Response {
  expectBody(body);
  expectObject(init, "The options");
  const headers = mergeHeaders(body, init.headers);
  headers.delete("content-encoding");
  if ("ok" in init) for (const name of DIGESTS) headers.delete(name);
  // Those of a Response that is given as `init` are getters, which spreading would miss.
  const { status, statusText } = init;
  return new Response(body.stream(), { ...init, status, statusText, headers });
}
