// In a CommonJS file, TypeScript turns this import into require().
import { render } from "partwise/rfc7578";

export const length: number | undefined = render({ title: "Hi" }).length;
