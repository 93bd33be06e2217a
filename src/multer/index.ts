/**
 * The API of multer 2, for Express and whatever else hands over Node's request.
 *
 * @module multer
 */
export { diskStorage, type DiskStorageOptions } from "./disk-storage.js";
export { type ErrorCode, MulterError } from "./error.js";
export type { Limits } from "./limits.js";
export { memoryStorage } from "./memory-storage.js";
export { multer as default, type Multer } from "./multer.js";
export type { Field, FileFilterCallback, Options, StorageEngine } from "./types.js";
