import type { CommandModule } from 'yargs';

export default {
  command: 'ports',
  describe: 'List the serial ports, each with the URL that opens it',
  builder: (yargs) =>
    yargs
      .option('json', { type: 'boolean', describe: 'Print them as JSON' })
      .example('$0 ports', 'Find the URL to give as a "link", or to --attach'),
  async handler({ json }) {
    const { listPorts, urlOf } = await import('../../links/serial/ports.js');
    const found = await listPorts();
    const ports = found.map((port) => ({ ...port, url: urlOf(port, found) }));
    if (json) return console.log(JSON.stringify(ports, undefined, 2));
    if (ports.length === 0)
      return console.log('No serial ports. Check the cable; a container needs the port passed in with --device.');
    const width = (key: 'path' | 'url'): number => Math.max(...ports.map((port) => port[key].length));
    for (const { path, url, description = '' } of ports)
      console.log(`${path.padEnd(width('path'))}  ${url.padEnd(width('url'))}  ${description}`.trimEnd());
  },
} satisfies CommandModule<object, { json?: boolean }>;
