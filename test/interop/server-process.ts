import { spawn, type SpawnOptionsWithoutStdio } from "node:child_process";
import { once } from "node:events";

/** Starts a program that prints the loopback URL on which it listens. */
export async function startServer(
  program: string,
  args: string[],
  options?: SpawnOptionsWithoutStdio,
) {
  const child = spawn(program, args, options);
  const closed = once(child, "close");
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    const onData = (data: Buffer) => {
      const found = /(http:\/\/127\.0\.0\.1:\d+[/\w]*)[)\n]/.exec((output += data));
      if (found) resolve(found[1]);
    };
    child.stdout.on("data", onData);
    child.stderr.on("data", onData);
    closed.then(() => reject(new Error(`${program} ended: ${output}`)), reject);
  });
  const stop = async () => {
    child.kill();
    await closed;
  };
  return { url, stop };
}
