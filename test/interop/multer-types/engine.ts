import type { S3Client } from "@aws-sdk/client-s3";
import multerS3 from "multer-s3";
import multer from "partwise/multer";

declare const s3: S3Client;

multer({ storage: multerS3({ s3, bucket: "bucket" }) });
