/* eslint-disable @typescript-eslint/ban-ts-comment, @typescript-eslint/no-namespace */
import type { Readable, Writable } from "node:stream";
/** @ts-ignore A project without Express's types must still compile. */
import type { Request, RequestHandler } from "express";
import type { Limits } from "./limits.js";

export type { Request, RequestHandler };

// Published engines bring @types/multer. The two declarations merge only while their types are equal.
declare global {
  namespace Express {
    namespace Multer {
      /** An uploaded file. An engine may add properties of its own. */
      interface File {
        /** The name of the form's entry. */
        fieldname: string;
        /** The client's name for the file, which is not safe as a path. */
        originalname: string;
        /** The content's transfer encoding; `"7bit"` if it names none. */
        encoding: string;
        /** The type that the client gave, without parameters. */
        mimetype: string;
        /** In bytes. */
        size: number;
        /** The content. Only an engine's `_handleFile` has it. */
        stream: Readable;
        /** With `diskStorage`: the folder. */
        destination: string;
        /** With `diskStorage`: the name within the folder. */
        filename: string;
        /** With `diskStorage`: the folder and the name. */
        path: string;
        /** With `memoryStorage`: the content. */
        buffer: Buffer;
      }
    }

    interface Request {
      /** Set by `single`. */
      file?: Multer.File | undefined;
      /** A list after `array` and `any`; lists by name after `fields`. */
      files?: { [fieldname: string]: Multer.File[] } | Multer.File[] | undefined;
    }
  }
}

export type File = Express.Multer.File;

/** A name under which files are expected. */
export interface Field {
  name: string;
  /** Default: any number. */
  maxCount?: number | undefined;
}

/** How a `fileFilter` answers. */
export interface FileFilterCallback {
  /** Fails the request. */
  (error: Error): void;
  /** Stores the file, or skips it. */
  (error: null, acceptFile: boolean): void;
}

/** Where files go. */
export interface StorageEngine {
  /** Reads `file.stream`, and calls back with the properties to add to the file. */
  _handleFile(
    request: Request,
    file: Express.Multer.File,
    callback: (error?: unknown, info?: Partial<Express.Multer.File>) => void,
  ): void;
  /** Removes a file of a request that has failed. */
  _removeFile(
    request: Request,
    file: Express.Multer.File,
    callback: (error: Error | null) => void,
  ): void;
}

/** Options of `multer()`. */
export interface Options {
  /** Default: `diskStorage` if there is a `dest`, else `memoryStorage`. */
  storage?: StorageEngine | undefined;
  /** A folder to store files in, under random names. It is created at once. */
  dest?: string | undefined;
  /** The limits, or a function that gives them for each request. */
  limits?: Limits | ((request: Request) => Limits | undefined) | undefined;
  /** Keep the client's folders in `originalname`. Default: `false`. */
  preservePath?: boolean | undefined;
  /** The charset of names and filenames. Default: UTF-8. */
  defParamCharset?: string | undefined;
  /** The charset of fields that name none. Default: UTF-8. */
  defCharset?: string | undefined;
  /** The `highWaterMark` of each `file.stream`. Default: Node's. */
  fileHwm?: number | undefined;
  /** The `highWaterMark` of the stream that `streamHandler` writes to. Default: Node's. */
  highWaterMark?: number | undefined;
  /** Decides on each file before it is stored. Default: all are accepted. */
  fileFilter?(request: Request, file: Express.Multer.File, callback: FileFilterCallback): void;
  /** Writes the body to `parser` and ends it, where the platform has already read the request. */
  streamHandler?(request: Request, parser: Writable): void;
}
