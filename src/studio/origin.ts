// Keeps other web sites out: one can make a browser send requests here, but only under its own name.
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { Refusal } from './refusal.js';

export const isLoopback = (name: string): boolean => /^(localhost|::1|127(\.\d{1,3}){3})$/i.test(name);

/** `bound` is the address or name that the server listens on. Any port will do, so that a tunnel works. */
export function checkOrigin({ host = '', origin }: IncomingHttpHeaders, bound: string): void {
  const name = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/.exec(host.toLowerCase())?.slice(1).join('') ?? '';
  const ownNames = [bound, hostname(), `${hostname()}.local`].map((each) => each.toLowerCase());
  if (!isLoopback(name) && (isLoopback(bound) || !(isIP(name) || ownNames.includes(name)))) {
    throw new Refusal(403, 'The studio does not answer to that host name. Use the address that it printed.');
  }
  if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
    throw new Refusal(403, 'The studio does not answer requests from other sites.');
  }
}
