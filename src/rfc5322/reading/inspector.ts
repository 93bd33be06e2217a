import type { Report } from "../../core/defects.js";
import { quote } from "../../core/error.js";
import { fieldValue } from "../../rfc2045/header-field.js";
import type { ParseContext } from "../../engine/reading/context.js";
import type { EntityNode } from "../../rfc2046/reading/entity-node.js";
import type { EntityReader } from "../../rfc2046/reading/entity-reader.js";
import type { Step } from "../../engine/reading/reader.js";
import { addsUp } from "../message-head.js";
import { parseAddresses } from "./addresses.js";
import { CharsetSurvey } from "./charset-survey.js";
import { mailCharsets } from "./charsets.js";
import { parseDate } from "./date.js";
import { parseMessageIds } from "./message-ids.js";
import { type PartRole, Place, startOf } from "./roles.js";
import { claimedCharset } from "./text-decoding.js";
import { decodeHeaderText } from "./words.js";

function checkOf(name: string): ((value: string, report: Report) => unknown) | undefined {
  if (name === "subject") return (value, report) => decodeHeaderText(value, mailCharsets, report);
  if (name === "date") return parseDate;
  if (/^(?:message-id|in-reply-to|references)$/.test(name)) return parseMessageIds;
  if (!/^(?:from|sender|reply-to|to|cc|bcc)$/.test(name)) return undefined;
  return (value, report) => parseAddresses(value, mailCharsets, report);
}

/**
 * Finds the defects that only email has: in the message's own headers, and in the charsets of its body
 * text. Every way of parsing shows it the same entities in the same order.
 */
export class Inspector {
  /** That of the latest leaf. */
  role: PartRole = "attachment";
  readonly #context: ParseContext;
  readonly #places = new WeakMap<EntityNode, Place>();
  #survey: CharsetSurvey | undefined;

  constructor(context: ParseContext) {
    this.#context = context;
  }

  /** Follows a reader. Unless the defects are watched, it only keeps track of roles. */
  follow(step: Step, { head, leaf }: EntityReader): void {
    if (step === "open" || step === "part") this.#enter(head, this.#context.log.watched);
    if (step === "part" && this.#context.log.watched) this.#beginContent(head);
    else if (step === "data") this.#survey?.push(leaf.bytes.subarray(leaf.start, leaf.stop));
    else if (step === "part-end") this.#endContent(head);
  }

  /** Checks an entity of a finished tree, with its content if it is a leaf. */
  review(node: EntityNode, content: (() => Uint8Array) | undefined): void {
    this.#enter(node, true);
    if (!content) return;
    this.#beginContent(node);
    this.#survey?.push(content());
    this.#endContent(node);
  }

  #enter(node: EntityNode, checks: boolean): void {
    // A multipart in which no part is found comes again at once, as a leaf.
    if (this.#places.has(node)) return;
    const place = new Place(node, node.parent && this.#places.get(node.parent), startOf(node));
    this.#places.set(node, place);
    this.role = place.role;
    if (checks && !node.parent) this.#checkHeaders(node);
  }

  #checkHeaders({ headers, start }: EntityNode): void {
    const seen = new Set<string>();
    let offset = start;
    for (const field of headers.fields) {
      const report = this.#context.log.lateAt(offset);
      offset += field.line.length;
      const check = checkOf(field.key);
      if (!check) continue;
      if (seen.has(field.key) && !addsUp(field.key)) {
        report("duplicate-header", `${field.name} is repeated; the first counts.`);
      } else check(fieldValue(field, this.#context.charset), report);
      seen.add(field.key);
    }
  }

  #beginContent({ contentType }: EntityNode): void {
    const isCallers = this.#context.charset && !contentType.parameters.has("charset");
    const claimed =
      this.role === "attachment" || isCallers ? undefined : claimedCharset(contentType);
    this.#survey = claimed === undefined ? undefined : new CharsetSurvey(claimed);
  }

  #endContent({ contentType, bodyStart }: EntityNode): void {
    if (!this.#survey) return;
    const found = this.#survey.end();
    if (found === claimedCharset(contentType)) return;
    const label = contentType.parameters.get("charset");
    const reading = found ? `It is read as ${found}.` : "Some characters may be wrong.";
    const report = this.#context.log.lateAt(bodyStart);
    if (label !== undefined) {
      report("wrong-charset", `The text is not in its charset ${quote(label)}. ${reading}`);
    } else {
      const advice = found ? "" : " If you know the charset, pass it as the charset option.";
      report("missing-charset", `The text is not ASCII, but names no charset. ${reading}${advice}`);
    }
  }
}
