// A class is one type in both kinds of module, and default exports are functions in both.
import fastify from "fastify";
import plugin from "partwise/fastify";
import multer, { MulterError } from "partwise/multer";
import type { Form } from "partwise/rfc7578";
import { form } from "./required.cjs";

export const same: Form = form;

const options: multer.Options = { storage: multer.memoryStorage() };
multer(options).none();
export const error: multer.MulterError = new MulterError("LIMIT_FILE_SIZE");
void fastify().register(plugin);
// @ts-expect-error The options are an object.
multer(1);
