// Run by Jest, as CommonJS and in a realm of its own, in a project that has the packed package.
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { MimeError, rfc5322, rfc7578 } from "partwise";
import { readForm, upload } from "partwise/http";
import multer, { memoryStorage, type Options } from "partwise/multer";
import { fileFromPath, receive } from "partwise/node";

async function post(form: rfc7578.FormInput, listener: RequestListener): Promise<unknown> {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    return await (await upload(url, form)).json();
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

test("Shift_JIS mail is read", () => {
  const source = "Content-Type: text/plain; charset=Shift_JIS\r\n\r\n\x93\xfa\x96\x7b";
  expect(rfc5322.parse(Buffer.from(source, "latin1")).text).toBe("日本");
});

test("a mail is composed from values of both realms", async () => {
  const { date, content } = structuredClone({ date: new Date(0), content: Uint8Array.of(1, 2) });
  const attachments = [{ filename: "a.pdf", content }];
  const mail = await rfc5322.read(rfc5322.render({ from: "a@example.com", date, attachments }));
  expect(mail.date?.getTime()).toBe(0);
  expect(mail.attachments[0]?.contentType.mediaType).toBe("application/pdf");
  expect([...mail.attachments[0]!.content]).toEqual([1, 2]);
});

test("a form is made of values of both realms", async () => {
  const foreign = structuredClone({ list: ["a"], map: new Map([["k", "v"]]), set: new Set(["s"]) });
  const names = async (input: rfc7578.FormInput) =>
    (await rfc7578.read(rfc7578.render(input))).entries.map(({ name }) => name);
  const own = { list: ["a"], map: new Map([["k", "v"]]), set: new Set(["s"]) };
  expect(await names(foreign)).toEqual(await names(own));
});

test("a form in EUC-KR is read", async () => {
  const headers = { "content-type": "application/x-www-form-urlencoded; charset=euc-kr" };
  const request = new Request("http://localhost/", { method: "POST", headers, body: "a=%8C%63" });
  expect((await readForm(request)).get("a")).toBe("똠");
});

test("an error is a MimeError, whichever entry point it comes from", async () => {
  await expect(fileFromPath("missing")).rejects.toBeInstanceOf(MimeError);
});

test("a file goes from disk to disk", async () => {
  const folder = await mkdtemp("uploads-");
  const path = join(folder, "copy");
  await post({ doc: await fileFromPath("package.json") }, async (request, response) => {
    const form = await receive(request);
    for (const file of form.files()) await file.moveTo(path);
    response.end("{}");
  });
  expect(await readFile(path, "utf8")).toBe(await readFile("package.json", "utf8"));
  await rm(folder, { recursive: true });
});

test("partwise/multer is the function itself, and takes an upload", async () => {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  expect(require("partwise/multer")).toBe(multer);
  expect(multer.memoryStorage).toBe(memoryStorage);
  const options: Options = { storage: multer.memoryStorage() };
  const answer = await post({ doc: new File(["Hi"], "a.txt") }, (request, response) => {
    const received = request as Parameters<ReturnType<multer.Multer["any"]>>[0];
    multer(options).single("doc")(received, response as never, () =>
      response.end(JSON.stringify(received.file?.buffer.toString())),
    );
  });
  expect(answer).toBe("Hi");
});
