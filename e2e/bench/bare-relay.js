// `node bare-relay.js <server> <port>`: the most that Node's server and undici can do, with no Hono and no guards.
import { createServer } from 'node:http';
import { Pool } from 'undici';

const [server, port] = process.argv.slice(2);
const pool = new Pool(server);

createServer(({ url }, outgoing) => {
  pool.dispatch(
    { method: 'GET', path: url },
    {
      onRequestStart() {},
      onResponseStart: (_request, status, headers) =>
        outgoing.writeHead(status, ['content-length', headers['content-length']]),
      onResponseData: (_request, piece) => outgoing.write(piece),
      onResponseEnd: () => outgoing.end(),
      onResponseError: () => outgoing.destroy(),
    },
  );
}).listen(Number(port), '127.0.0.1');
