// Runs unchanged on every runtime, and reports what came back.
import { rfc5322, rfc7578 } from "partwise";
import {
  readForm,
  toRequestInit,
  readRanges,
  readRequest,
  readResponse,
  toHttpPart,
  toRangeResponse,
} from "partwise/http";
import { joinFragments, splitMessage } from "partwise/mail";

/** The same bytes as the test makes for itself. */
const content = Uint8Array.from({ length: 3_000_001 }, (_, i) => (i * i + (i >> 8)) % 251);

async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function form() {
  const input = { title: "Grüße", doc: new File([content], "résumé.bin") };
  const body = rfc7578.render(input);
  const bytes = await body.bytes();
  const describe = async (title, filename, data) => [title, filename, await sha256(data)];
  const ours = (parsed) => {
    const file = parsed.file("doc");
    return describe(parsed.get("title"), file.filename, file.content);
  };

  const streamed = [];
  for await (const part of rfc7578.parseStream(body.stream(), { contentType: body.contentType })) {
    if (part.kind === "field") streamed.push(await part.text());
    else streamed.push(part.filename, await part.bytes());
  }

  const theirs = await new Response(bytes, { headers: body.headers }).formData();
  const doc = theirs.get("doc");
  return {
    parsed: await ours(rfc7578.parse(bytes, { contentType: body.contentType })),
    streamed: await describe(...streamed),
    throughRequest: await ours(
      await readForm(new Request("http://localhost/", toRequestInit(body))),
    ),
    readByRuntime: await describe(theirs.get("title"), doc.name, await doc.arrayBuffer()),
    writtenByRuntime: await ours(await rfc7578.read(new Response(theirs))),
  };
}

async function email() {
  const mail = rfc5322.render({
    from: "Büro <office@example.com>",
    to: "support@bücher.example",
    subject: "Grüße",
    text: "Schöne Grüße",
    attachments: [{ filename: "résumé.bin", content }],
  });
  const bytes = await mail.bytes();
  const describe = async ({ subject, text, attachments: [file] }) => ({
    subject,
    text,
    encoding: file.headers.get("content-transfer-encoding"),
    file: [file.filename, await sha256(file.content)],
  });
  const message = rfc5322.parse(bytes, { strict: true });
  return {
    recipients: mail.envelope.to,
    parsed: await describe(message),
    read: await describe(await rfc5322.read(mail.stream())),
    isLossless: (await sha256(rfc5322.render(message).bytesSync())) === (await sha256(bytes)),
  };
}

/** The content, after it has gone through a batch, through ranges and through fragments. */
async function pieces() {
  const url = "https://example.com/a";
  const request = await readRequest(
    await toHttpPart(new Request(url, { method: "PUT", body: content })),
  );
  const response = await readResponse(await toHttpPart(new Response(request.body)));

  const ranged = new Uint8Array(content.length);
  for (const range of ["bytes=2000000-,0-999999", "bytes=1000000-1999999"]) {
    const answer = toRangeResponse(new Request(url, { headers: { range } }), new Blob([content]));
    for await (const piece of readRanges(answer)) ranged.set(await piece.bytes(), piece.offset);
  }

  const mail = rfc5322.render({ attachments: [{ filename: "a.bin", content }] });
  const fragments = await splitMessage(mail, { maxBytes: 1_000_000 });
  const joined = joinFragments(fragments.map((fragment) => rfc5322.parse(fragment.bytesSync())));
  return Promise.all(
    [await response.arrayBuffer(), ranged, joined.attachments[0].content].map(sha256),
  );
}

function legacyText(charset, encoded) {
  const head = `Content-Type: text/plain; charset=${charset}\r\nContent-Transfer-Encoding: quoted-printable`;
  return rfc5322.parse(`${head}\r\n\r\n${encoded}`).text;
}

function legacyField(charset, ...bytes) {
  const encode = (text) => new TextEncoder().encode(text);
  const head = `--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n`;
  const body = Uint8Array.of(...encode(head), ...bytes, ...encode("\r\n--b--"));
  return rfc7578.parse(body, { contentType: "multipart/form-data; boundary=b", charset }).get("a");
}

export async function roundTrip() {
  return {
    form: await form(),
    email: await email(),
    pieces: await pieces(),
    charsets: [
      legacyText("windows-1252", "=80 caf=E9"),
      legacyText("koi8-r", "=CD=C9=D2"),
      legacyText("shift_jis", "=93=FA=96=7B"),
      legacyText("iso-2022-jp", "=1B$BF|K\\=1B(B"),
      legacyText("ks_c_5601-1987", "=8C=63"),
    ],
    formCharsets: [
      legacyField("euc-kr", 0x8c, 0x63),
      legacyField("big5", 0x9d, 0xef),
      legacyField("cp932", 0x87, 0x40),
    ],
  };
}
