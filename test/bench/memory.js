import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const SCRIPT = fileURLToPath(new URL("memory-case.js", import.meta.url));
const CASES = {
  "form-render": "Render a form",
  "form-parse": "Parse a form",
  "mail-render": "Compose an email",
  "mail-parse": "Parse an email",
  "mailbox-read": "Read a mailbox with attachments of up to 1 MiB",
  "mailbox-read-large": "Read a mailbox with attachments of up to 10 MiB",
};

/** The peak resident MiB of a fresh process, with default settings, for 1 GiB and for several. */
export function* measureMemory() {
  for (const [name, title] of Object.entries(CASES)) {
    // Every message of a mailbox is parsed, which takes minutes for 10 GiB.
    const gibibytes = name.startsWith("mailbox") ? 5 : 10;
    const [small, large] = ["1", `${gibibytes}`].map((size) =>
      Number(execFileSync(process.execPath, [SCRIPT, name, size], { timeout: 600_000 })),
    );
    yield { title, small, large, gibibytes };
  }
}
