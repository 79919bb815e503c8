import { BaseLink } from '../base-link.js';
import type { Link } from '../link.js';
import { DO, escape, IAC, subnegotiation, TelnetParser, WILL } from './telnet.js';

/** The device's side of an RFC 2217 server. By default it confirms every command as it was given. */
export function fakeComServer(
  socket: Link,
  answer = (_command: number, value: number[]): number[] | undefined => value,
) {
  const device = new (class extends BaseLink {
    commands: number[][] = [];
    write = (bytes: Uint8Array) => socket.write(escape(bytes));
    release = () => socket.close();
    notify = (...bytes: number[]) => socket.write(subnegotiation(44, ...bytes));
  })('a fake RFC 2217 server');
  const parser = new TelnetParser({
    data: (bytes) => device.receive(bytes),
    option: (verb, option) => socket.write(Uint8Array.of(IAC, verb === WILL ? DO : WILL, option)),
    subnegotiation([, command, ...value]) {
      device.commands.push([command, ...value]);
      const reply = answer(command, value);
      if (reply) device.notify(command + 100, ...reply);
    },
  });
  device.up = socket.up;
  socket.listen({ data: (bytes) => parser.push(bytes), up: () => device.comeUp(), down: (why) => device.goDown(why) });
  return device;
}
