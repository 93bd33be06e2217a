import express, { type Request } from "express";
import multer, { type FileFilterCallback, MulterError } from "partwise/multer";

const storage: multer.StorageEngine = multer.diskStorage({
  destination: (request, _file, callback) => callback(null, `uploads/${request.body.album}`),
  filename: (request, file, callback) => callback(null, `${request.ip}-${file.originalname}`),
});
const fileFilter = (_request: Request, file: Express.Multer.File, callback: FileFilterCallback) =>
  file.mimetype === "image/png" ? callback(null, true) : callback(new Error("Not a PNG"));
const upload: multer.Multer = multer({ storage, fileFilter, limits: { fileSize: 1000 } });

express()
  .post("/one", upload.single("doc"), (request, response) => {
    const content: Buffer | undefined = request.file?.buffer;
    // @ts-expect-error The size is a number.
    const size: string | undefined = request.file?.size;
    response.json([content, size, Array.isArray(request.files) && request.files[0]?.path]);
  })
  .post("/many", (request, response) => {
    upload.fields([{ name: "docs", maxCount: 2 }])(request, response, (error) => {
      response.json(error instanceof MulterError ? error.code : error?.message);
    });
  });
