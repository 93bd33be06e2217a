import { analyse } from "chardet";
import iconv from "iconv-lite";
import { parse } from "partwise/rfc5322";
import { expect, test } from "vitest";

/** The recipe of docs/reading-email.md. */
function detectCharset(bytes: Uint8Array) {
  const [best] = analyse(bytes.subarray(0, 16_384));
  return best?.confidence >= 20 ? best.name : undefined;
}

const RUSSIAN = "Добрый день! Просим оплатить счёт до конца месяца и прислать подтверждение.";
const JAPANESE = "いつもお世話になっております。見積書をお送りしますので、ご確認をお願いします。";

test.each([
  ["windows-1251", "Счёт за март", RUSSIAN],
  ["koi8-r", "Счёт за март", RUSSIAN],
  ["shift_jis", "見積書", JAPANESE],
  ["euc-jp", "見積書", JAPANESE],
  ["gbk", "发票", "您好，这是我们三月份的发票，请在月底以前付款。如果有问题，请和我们联系。"],
  ["big5", "發票", "您好，這是我們三月份的發票，請在月底以前付款。如果有問題，請和我們聯絡。"],
  [
    "euc-kr",
    "청구서",
    "안녕하세요. 이번 달 청구서를 보내 드립니다. 확인하시고 연락해 주시기 바랍니다.",
  ],
  ["windows-1252", "Grüße", "Schöne Grüße aus Köln, die Rechnung für den März ist in der Anlage."],
])("chardet finds %s in a message with no label", (charset, subject, text) => {
  const sent = [
    "From: office@example.com",
    `Subject: ${subject}`,
    "Content-Type: multipart/mixed; boundary=b",
    `\r\n--b\r\n\r\n${text}\r\n--b`,
    `Content-Disposition: attachment; filename="${subject}.pdf"`,
    "\r\n%PDF\r\n--b--",
  ].join("\r\n");
  const message = parse(iconv.encode(sent, charset), { detectCharset });
  expect(message).toMatchObject({ subject, text, attachments: [{ filename: `${subject}.pdf` }] });
});
