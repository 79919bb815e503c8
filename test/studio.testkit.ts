import { request } from 'node:http';
import { FIXTURES, fixtureText } from '../src/codegen/editor/fixtures.testkit.js';
import { startHilbench } from './cli.testkit.js';

/** The fixtures as files for `scratch`, under `prefix`. */
export const modelFiles = (prefix = '') =>
  Object.fromEntries(FIXTURES.map((name) => [`${prefix}${name}.json`, fixtureText(name)]));

/** Starts `hilbench studio` on a port of the system's choosing. */
export async function startStudio(folder, ...args) {
  const program = startHilbench(folder, 'studio', '--port', '0', ...args);
  const url = new URL((await program.shows(/(http\S+)\n/))[1]);
  const owner = url.searchParams.get('token');

  /** Resolves to `{ status, headers, text }`. */
  const send = (path, { body, headers } = {}) =>
    new Promise((resolve, reject) => {
      const options = {
        host: url.hostname,
        port: url.port,
        path,
        headers,
        method: body === undefined ? 'GET' : 'POST',
      };
      request(options, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, headers: response.headers, text });
      })
        .on('error', reject)
        .end(body);
    });

  /** Rejects with `STATUS MESSAGE`. */
  async function call(name, argument = {}, token = owner) {
    const { status, text } = await send(`/api/${name}?token=${token}`, { body: JSON.stringify(argument) });
    if (status !== 200) throw new Error(`${status} ${text}`);
    return JSON.parse(text);
  }

  return { ...program, url, owner, send, call };
}
