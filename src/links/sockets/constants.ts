// Defaults, named as in the socket layer of Lingua Franca's C runtime. An option overrides each.
import { ms, seconds } from '../../time/duration.js';

/** The automatic range: its first port, and how many it has. */
export const DEFAULT_PORT = 15_045;
export const MAX_NUM_PORT_ADDRESSES = 16;
export const PORT_BIND_RETRY_LIMIT = 60;
export const PORT_BIND_RETRY_INTERVAL = seconds(1);
export const CONNECT_RETRY_INTERVAL = ms(500);
export const CONNECT_TIMEOUT = seconds(60);
export const TCP_TIMEOUT_TIME = seconds(10);
export const UDP_TIMEOUT_TIME = seconds(1);
/** For callers that poll. This layer waits on events, so it never needs the pause itself. */
export const DELAY_BETWEEN_SOCKET_RETRIES = ms(100);
/** The first byte by which a peer announces that it has failed. */
export const MSG_TYPE_FAILED = 25;
