import { MimeError, misuse, quote } from "../../core/error.js";

/** What a schema found wrong. Libraries add properties of their own. */
export interface SchemaIssue {
  readonly message: string;
  /** The keys that lead to the value. */
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** @inline */
type Result<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** Version 1 of the Standard Schema interface, which zod, valibot and others implement. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Result<Output> | Promise<Result<Output>>;
    readonly types?: { readonly input: unknown; readonly output: Output } | undefined;
  };
}

/** A form does not fit a schema. The code is `validation-failed` and the status 400. */
export class ValidationError extends MimeError {
  override readonly name: string = "ValidationError";
  /** All of them, as the schema gave them. */
  readonly issues: readonly SchemaIssue[];

  constructor(issues: readonly SchemaIssue[]) {
    const more = issues.length > 1 ? ` See issues for ${issues.length - 1} more.` : "";
    super("validation-failed", `The form does not fit the schema${describe(issues[0])}.${more}`);
    this.issues = issues;
  }
}

/** Both the path and the message may repeat what the sender wrote. */
function describe(issue: SchemaIssue | undefined): string {
  if (!issue) return "";
  const path = Array.from(issue.path ?? [], (step, index) => {
    const key = String(typeof step === "object" ? step.key : step);
    return index === 0 ? key : `[${key}]`;
  }).join("");
  return `${path && ` at ${quote(path)}`}: ${quote(issue.message)}`;
}

export async function applySchema<Output>(
  schema: StandardSchema<Output>,
  value: unknown,
): Promise<Output> {
  const standard = (schema as Partial<StandardSchema<Output>> | undefined)?.["~standard"];
  if (typeof standard?.validate !== "function")
    throw misuse(`validate takes a Standard Schema, such as one of zod, not ${quote(schema)}.`);
  const result = await standard.validate(value);
  if (result.issues) throw new ValidationError(result.issues);
  return result.value;
}
