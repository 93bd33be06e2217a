import type { StorageEngine } from "./types.js";

/** An engine that gives each file's content as `file.buffer`. Set `limits.fileSize` with it. */
export function memoryStorage(): StorageEngine {
  return new MemoryStorage();
}

class MemoryStorage implements StorageEngine {
  _handleFile(...[, { stream }, callback]: Parameters<StorageEngine["_handleFile"]>): void {
    const chunks: Buffer[] = [];
    stream.on("data", (chunk: Buffer) => chunks.push(chunk));
    stream.on("end", () => {
      let buffer: Buffer;
      try {
        // The chunks are let go, since the stream and its listeners live as long as the request.
        buffer = Buffer.concat(chunks.splice(0));
      } catch (error) {
        return callback(error);
      }
      callback(null, { buffer, size: buffer.length });
    });
  }

  _removeFile(...[, file, callback]: Parameters<StorageEngine["_removeFile"]>): void {
    Reflect.deleteProperty(file, "buffer");
    callback(null);
  }
}
