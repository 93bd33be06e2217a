/**
 * A Fastify plugin for `multipart/form-data`.
 *
 * @module fastify
 */
export type { FastifyFormOptions } from "./options.js";
export { default } from "./plugin.js";
