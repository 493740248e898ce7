import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";

/**
 * An FTP server on loopback until the test ends, with no more than RFC 959 asks for: it knows neither EPSV nor SIZE,
 * and sends text unless told otherwise. `commands` lists what it was sent.
 */
export async function serveFtp(files, { user = "anonymous", password, busy = 0 } = {}) {
  const commands = [];
  const listening = async (server) => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return server.address().port;
  };
  const port = await listening(
    createServer((socket) => {
      const reply = (text) => socket.write(`${text}\r\n`);
      const session = {};
      const answers = {
        USER: (name) => Object.assign(session, { name }) && "331 Password, please",
        PASS(given) {
          session.isIn = session.name === user && (password ?? given) === given;
          return session.isIn ? "230 Welcome" : `530 ${given} is wrong`;
        },
        TYPE: (type) => Object.assign(session, { type }) && "200 So be it",
        async PASV() {
          const server = createServer();
          session.data = once(server, "connection");
          const port = await listening(server);
          return `227 Entering Passive Mode (127,0,0,1,${port >> 8},${port & 255})`;
        },
        async RETR(path) {
          const [data] = await session.data;
          data.on("error", () => {});
          if (!session.isIn || !files[path]) return data.end() && "550 No such file";
          reply("150 Here it comes");
          await once(
            data.end(session.type === "I" ? files[path] : String(files[path]).replaceAll("\n", "\r\n")),
            "close",
          );
          return "226 Done";
        },
      };
      socket.on("error", () => {});
      reply(busy-- > 0 ? "421 Too many users" : "220 Ready");
      createInterface(socket)
        .on("error", () => {})
        .on("line", async (line) => {
          commands.push(line);
          const [, verb, argument] = /^(\w*) ?(.*)$/.exec(line);
          reply(await Promise.resolve(answers[verb]?.(argument) ?? "502 Not implemented").catch(() => "426 Broken"));
        });
    }),
  );
  return { url: `ftp://127.0.0.1:${port}`, commands };
}
