/** The groups of workloads, each loaded only when it is run, so that one peer cannot slow another's process. */
export const GROUPS = [
  "reading",
  "rendering",
  "mail",
  "mailbox",
  "content-type",
  "server",
  "multer",
];

export async function loadGroup(group) {
  return (await import(`./${group}.js`)).default;
}
