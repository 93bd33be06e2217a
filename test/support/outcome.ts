import { type Defect, MimeError } from "partwise";

/**
 * How a parse ends, as data to compare: its value or its MimeError, and the defects on the way. Any
 * other error is thrown.
 */
export async function outcome<Value>(
  run: (onDefect: (defect: Defect) => void) => Value | Promise<Value>,
) {
  const defects: Defect[] = [];
  try {
    return { value: await run((defect) => defects.push(defect)), defects };
  } catch (error) {
    if (!(error instanceof MimeError)) throw error;
    const { code, offset, limit, message } = error;
    return { error: { code, offset, limit, message }, defects };
  }
}

export function codes(defects: readonly Defect[]): string[] {
  return defects.map((defect) => defect.code);
}
