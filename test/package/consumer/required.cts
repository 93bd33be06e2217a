// In a CommonJS file, TypeScript turns these imports into require().
import fastify from "fastify";
import plugin from "partwise/fastify";
import multer, { diskStorage, type Options } from "partwise/multer";
import { Form, render } from "partwise/rfc7578";

export const form = new Form([]);
export const length: number | undefined = render({ title: "Hi" }).length;

const storage: multer.StorageEngine = diskStorage({});
const options: Options = { storage };
multer(options).single("a");
multer({ storage: multer.memoryStorage() });
void fastify().register(plugin);
